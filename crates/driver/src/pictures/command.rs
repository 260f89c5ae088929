//! `photism plot`.

use std::fs::File;
use std::io::BufWriter;
use std::path::{Path, PathBuf};

use clap::Args;
use photism_calculators::units::{self, Coordinate};
use photism_io::stored::Stored;
use photism_io::{FileError, draft, folder};
use photism_mesh::AXES;
use photism_plot::animation::{self, Slices};
use photism_plot::history::{charts, disc, star_formation};
use photism_plot::{Cut, Figure, Format, Look, Panel};
use photism_sim::{Error, remark};

use super::overview::time_in_words;
use super::{equilibria, files, marks};

const MAX_FIELDS: usize = 24;
/// The width of a map with its axes, and its greatest height.
const MAP_SIZE: (u32, u32) = (560, 720);

#[derive(Args)]
pub(crate) struct Plot {
    /// A run's folder, for its last snapshot, its history and an animation; or one snapshot
    #[arg(value_name = "DIR|SNAPSHOT")]
    path: PathBuf,
    /// The folder for the pictures [default: plots/ in the run's folder, or one named for the snapshot]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The line of sight [default: z, or an axis of one cell]
    #[arg(long, value_parser = AXES)]
    axis: Option<String>,
    /// The point that slices pass through and radii start from [default: that of the history's radii]
    #[arg(long, value_name = "X,Y,Z", value_delimiter = ',', allow_hyphen_values = true, value_parser = units::parse::<Coordinate>)]
    center: Vec<f64>,
    /// For slices and the animation: fields of the snapshot, or n_H, molecular, speed and field_strength
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    fields: Vec<String>,
    /// Of the pictures; the animation is always a GIF
    #[arg(long, default_value = Format::EXTENSIONS[0], value_parser = Format::EXTENSIONS)]
    format: String,
}

fn title(name: &str, stored: &Stored) -> String {
    format!("{name} {}", time_in_words(stored.time_myr))
}

/// What is drawn of a run's snapshots.
struct View<'a> {
    /// The run's.
    name: &'a str,
    last: &'a Stored,
    centre: [f64; 3],
    cut: Cut<'a>,
    fields: Vec<&'a str>,
    looks: Vec<Look>,
}

impl View<'_> {
    fn planes(&self, stored: &Stored) -> Result<Vec<Vec<f64>>, Error> {
        self.fields.iter().map(|field| stored.read(field, &self.cut.cells)).collect()
    }

    /// Of the last snapshot, each with the stem of its file's name.
    fn figures(&self) -> Result<Vec<(&'static str, Figure)>, Error> {
        let marks = marks::of_snapshot(self.last)?;
        let slices =
            self.planes(self.last)?.into_iter().zip(&self.looks).map(|plane| self.cut.own_panel(plane, &marks));
        let figure = |ending: &str, panels, size| Figure::in_rows(title(self.name, self.last) + ending, panels, size);
        let slices = ("slices", figure(&self.cut.place(), slices.collect(), MAP_SIZE));
        let missing = files::missing_from_survey(self.last);
        if !missing.is_empty() {
            remark!("only slices are drawn of the gas, since output.fields left out {}", missing.join(", "));
            return Ok(vec![slices]);
        }
        let survey = files::survey(self.last, &self.cut, self.centre)?;
        let seen_along = format!("; seen along {}", AXES[self.cut.normal]);
        let profiles = survey.profiles().into_iter().map(Panel::Chart).collect();
        // Only the full model has carbon.
        let projections =
            survey.projections(&self.cut, &marks, |field| !field.starts_with("x_C") || self.last.has(field));
        let phases = survey.phases.panels(&equilibria::of(&self.last.case, &survey.phases.densities()));
        let mut figures = vec![
            slices,
            ("projections", figure(&seen_along, projections, MAP_SIZE)),
            ("profiles", figure("; means by volume", profiles, (600, 400))),
            ("phases", figure("", phases, (760, 540))),
            ("density", figure("", vec![Panel::Chart(survey.density_distribution())], (800, 480))),
        ];
        if self.last.case.is_disc() {
            figures.extend(self.disc_figures()?);
        }
        Ok(figures)
    }

    /// Of the last snapshot of a disc: two projections and four slices from above and from the side, and its layers.
    fn disc_figures(&self) -> Result<[(&'static str, Figure); 3], Error> {
        let marks = marks::of_snapshot(self.last)?;
        let maps = |normal: usize| {
            let cut = Cut::new(&self.last.case.grid, Some(normal), self.centre);
            let mut panels = files::survey(self.last, &cut, self.centre)?.nuclei_and_emission(&cut, &marks);
            let last = if self.last.has("magnetic_field_x") { "field_strength" } else { "pressure" };
            for name in ["n_H", "temperature", "speed", last] {
                let look = Look::of_field(name, &self.last.unit(name)?);
                panels.push(cut.own_panel((self.last.read(name, &cut.cells)?, &look), &marks));
            }
            Ok::<_, Error>((format!("{}; two projections{}", title(self.name, self.last), cut.place()), panels))
        };
        let (face_on, edge_on) = (maps(2)?, maps(1)?);
        let layers = files::layers(self.last)?.charts();
        Ok([
            ("face_on", Figure::in_rows(face_on.0, face_on.1, MAP_SIZE)),
            ("edge_on", Figure::in_rows(edge_on.0, edge_on.1, MAP_SIZE)),
            ("layers", Figure::in_rows(title(self.name, self.last) + "; means over planes", layers, (800, 440))),
        ])
    }

    fn animate(&self, snapshots: &[PathBuf], path: &Path) -> Result<(), Error> {
        let slices = |number: usize| {
            let stored = Stored::open(&snapshots[number])?;
            if stored.case.grid.cells() != self.last.case.grid.cells() {
                return Err(stored.mistake("it has another grid than the last snapshot"));
            }
            let title = title(self.name, &stored) + &self.cut.place();
            Ok(Slices { title, planes: self.planes(&stored)?, marks: marks::of_snapshot(&stored)? })
        };
        draft::write_whole(path, |partial| {
            let file = BufWriter::new(File::create(partial).map_err(|cause| Error::writing(path, cause))?);
            animation::write(file, &self.cut, &self.looks, snapshots.len(), slices, |cause| Error::writing(path, cause))
        })
    }
}

impl Plot {
    pub fn run(self) -> Result<(), Error> {
        let is_run = self.path.is_dir();
        let snapshots = if is_run { folder::snapshots(&self.path) } else { vec![self.path.clone()] };
        let last = snapshots.last().map(|path| Stored::open(path)).transpose()?;
        let history = self.path.join(folder::HISTORY);
        let history = history.exists().then(|| files::course(&history)).transpose()?;
        if last.is_none() && history.is_none() {
            return Err(Error::Input(format!("{} has no snapshot and no {}", self.path.display(), folder::HISTORY)));
        }
        let whole = self.path.canonicalize().map_err(|cause| Error::reading(&self.path, cause))?;
        let name = if is_run { whole.file_name() } else { whole.parent().and_then(Path::file_name) }
            .unwrap_or_default()
            .to_string_lossy();
        let beside = if is_run {
            self.path.join("plots")
        } else {
            format!("{}_plots", self.path.with_extension("").display()).into()
        };
        let out = self.out.clone().unwrap_or(beside);
        let place = |file: &str| {
            std::fs::create_dir_all(&out).map(|()| out.join(file)).map_err(|cause| Error::writing(&out, cause))
        };

        let write = |stem: &str, figure: &Figure| files::write(figure, &place(&format!("{stem}.{}", self.format))?);

        if let Some(last) = &last {
            let view = self.view(&name, last)?;
            view.figures()?.iter().try_for_each(|(stem, figure)| write(stem, figure))?;
            if snapshots.len() > 1 {
                view.animate(&snapshots, &place("animation.gif")?)?;
            }
        }
        if let Some(course) = history {
            let figure = |panels| Figure::in_rows(name.to_string(), panels, (640, 400));
            write("history", &figure(charts(|name| course.column(name))))?;
            let column = |name: &str| course.column(name);
            for (stem, panels) in [("star_formation", star_formation(column)), ("disc", disc(column))] {
                if !panels.is_empty() {
                    write(stem, &figure(panels))?;
                }
            }
        }
        remark!("see {}", out.display());
        Ok(())
    }

    fn view<'a>(&'a self, name: &'a str, last: &'a Stored) -> Result<View<'a>, Error> {
        let centre = self.centre(last)?;
        let normal = AXES.iter().position(|axis| Some(*axis) == self.axis.as_deref());
        let fields = self.fields(last)?;
        let looks =
            fields.iter().map(|name| Ok(Look::of_field(name, &last.unit(name)?))).collect::<Result<_, Error>>()?;
        Ok(View { name, last, centre, cut: Cut::new(&last.case.grid, normal, centre), fields, looks })
    }

    fn centre(&self, stored: &Stored) -> Result<[f64; 3], Error> {
        let grid = &stored.case.grid;
        let is_inside = |x: f64, min: f64, max: f64| (x - x.clamp(min, max)).abs() <= 1e-9 * (max - min);
        match self.center[..] {
            [] => Ok(stored.case.centre()),
            [x, y, z] if (0..3).all(|axis| is_inside(self.center[axis], grid.min()[axis], grid.max()[axis])) => {
                Ok([x, y, z])
            }
            _ => Err(Error::Input("--center must be a point in the grid, as in 0pc,2pc,-1pc".into())),
        }
    }

    fn fields<'a>(&'a self, stored: &'a Stored) -> Result<Vec<&'a str>, Error> {
        let last = [("magnetic_field_x", "field_strength"), ("chi_PE", "chi_PE")]
            .into_iter()
            .find(|field| stored.has(field.0));
        match self.fields.len() {
            0 if !files::missing_from_survey(stored).is_empty() => Ok(stored.names().take(MAX_FIELDS).collect()),
            0 => {
                Ok(vec!["n_H", "temperature", "speed", "x_HII", "molecular", last.map_or("pressure", |field| field.1)])
            }
            1..=MAX_FIELDS => Ok(self.fields.iter().map(String::as_str).collect()),
            _ => Err(Error::Input(format!("--fields takes at most {MAX_FIELDS}"))),
        }
    }
}
