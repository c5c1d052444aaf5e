//! For tests: bare points, which are the centres of coded markers and nothing else of them.

use serde::Deserialize;

use super::markers::Dictionary;
use super::{Followed, Follower, Kind};
use crate::track::capture::{Capture, OutOfMemory};
use crate::track::finder::Found;
use crate::track::observation::Observation;
use crate::track::roles::RoleGap;

#[derive(Clone, Debug, Deserialize)]
pub struct Centers {
    pub ids: Vec<usize>,
}

impl Kind for Centers {
    fn point_count(&self) -> usize {
        self.ids.len()
    }

    fn follower(&self, _: &Dictionary, _: Option<f64>) -> Box<dyn Follower> {
        Box::new(self.clone())
    }
}

impl Follower for Centers {
    fn follow(&mut self, _: &Capture, markers: &[Found]) -> Result<Followed, OutOfMemory> {
        let point = |(role, &id): (usize, &usize)| {
            let found = markers.iter().find(|found| found.region.id == Some(id));
            let found = found.ok_or(RoleGap::Missing { roles: vec![role] })?;
            Ok(Observation {
                id: None,
                shape: None,
                ..found.observation
            })
        };
        Ok(Followed {
            points: self.ids.iter().enumerate().map(point).collect(),
            candidates: Vec::new(),
            centerline: None,
        })
    }
}
