//! A message that MPI is sending or receiving, with its memory.

#![allow(unsafe_code, reason = "MPI's requests borrow their buffers for longer than a scope")]

use std::ptr::slice_from_raw_parts_mut;

use mpi::Tag;
use mpi::point_to_point::Message;
use mpi::request::{Request, StaticScope};
use mpi::topology::Process;
use mpi::traits::Destination;

pub(super) struct Transfer {
    /// Until it has ended.
    request: Option<Request<'static, [f64]>>,
    values: Vec<f64>,
}

// SAFETY: MPI was started for serialized threads, any of which may complete a request, and all calls hold one lock.
unsafe impl Send for Transfer {}

impl Transfer {
    fn start(mut values: Vec<f64>, start: impl FnOnce(&'static mut [f64]) -> Request<'static, [f64]>) -> Self {
        // SAFETY: a vector's elements stay in their place when it moves. Nothing touches or frees them while there is a request:
        // `into_values` and `drop` both look for one.
        let buffer = unsafe { &mut *slice_from_raw_parts_mut(values.as_mut_ptr(), values.len()) };
        Self { request: Some(start(buffer)), values }
    }

    pub fn sending(to: Process, tag: Tag, values: Vec<f64>) -> Self {
        Self::start(values, |buffer| to.immediate_send_with_tag(StaticScope, &*buffer, tag))
    }

    pub fn receiving(message: Message, length: usize) -> Self {
        Self::start(vec![0.0; length], |buffer| message.immediate_matched_receive_into(StaticScope, buffer))
    }

    /// It also lets MPI get on with it.
    pub fn has_ended(&mut self) -> bool {
        self.request = self.request.take().and_then(|request| request.test().err());
        self.request.is_none()
    }

    fn wait(&mut self) {
        if let Some(request) = self.request.take() {
            request.wait_without_status();
        }
    }

    pub fn into_values(mut self) -> Vec<f64> {
        self.wait();
        std::mem::take(&mut self.values)
    }
}

impl Drop for Transfer {
    fn drop(&mut self) {
        self.wait();
    }
}
