//! MPI as the link between ranks.

use mpi::Threading;
use mpi::datatype::PartitionMut;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Source};
use photism_mesh::{Link, Team};

use photism_sim::Error;

/// MPI counts bytes in 32 bits, so a longer message goes in pieces.
const LONGEST: usize = 1 << 30;

struct World;

/// Does `work` on every rank. The launcher has started `expected` or more; if MPI joins fewer, the error ends with `advice`.
pub(crate) fn with_team<T>(expected: usize, advice: &str, work: impl FnOnce(&Team) -> T) -> Result<T, Error> {
    let started =
        mpi::initialize_with_threading(Threading::Serialized).filter(|started| started.1 >= Threading::Serialized);
    let _universe = started.ok_or_else(|| Error::Failure("this MPI library cannot be called from threads".into()))?;
    if World.ranks() < expected {
        return Err(Error::Input(format!(
            "{expected} ranks were started, but MPI joins {}; use the launcher of the MPI that this program was built with, or, {advice}",
            World.ranks()
        )));
    }
    // The other ranks would wait for this one for ever.
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        SimpleCommunicator::world().abort(1);
    }));
    let result = work(&Team::new(Box::new(World)));
    // A launcher kills all ranks when one fails, perhaps before the first has said why.
    SimpleCommunicator::world().barrier();
    Ok(result)
}

impl Link for World {
    fn rank(&self) -> usize {
        SimpleCommunicator::world().rank() as usize
    }

    fn ranks(&self) -> usize {
        SimpleCommunicator::world().size() as usize
    }

    fn all_gather(&self, own: &[u8]) -> Vec<Vec<u8>> {
        let (world, mut counts) = (SimpleCommunicator::world(), vec![0; self.ranks()]);
        let count = |bytes: usize| i32::try_from(bytes).expect("what all ranks share is small");
        world.all_gather_into(&count(own.len()), &mut counts[..]);
        let (mut starts, mut total) = (Vec::new(), 0);
        for &length in &counts {
            starts.push(count(total));
            total += length as usize;
        }
        let mut all = vec![0_u8; total];
        world.all_gather_varcount_into(own, &mut PartitionMut::new(&mut all[..], &counts[..], &starts[..]));
        starts.iter().zip(counts).map(|(&start, count)| all[start as usize..][..count as usize].to_vec()).collect()
    }

    fn swap(&self, outgoing: &[(usize, &[u8])], incoming: Vec<(usize, &mut [u8])>, meanwhile: &mut dyn FnMut()) {
        let world = SimpleCommunicator::world();
        mpi::request::scope(|scope| {
            let mut requests = Vec::new();
            for (from, buffer) in incoming {
                let sender = world.process_at_rank(from as i32);
                requests.extend(buffer.chunks_mut(LONGEST).map(|piece| sender.immediate_receive_into(scope, piece)));
            }
            for &(to, bytes) in outgoing {
                let receiver = world.process_at_rank(to as i32);
                requests.extend(bytes.chunks(LONGEST).map(|piece| receiver.immediate_send(scope, piece)));
            }
            meanwhile();
            requests.into_iter().for_each(|request| request.wait_without_status());
        });
    }
}
