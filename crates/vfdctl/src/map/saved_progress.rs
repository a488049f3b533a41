//! The file that lets an interrupted `map` go on where it left off.

use std::path::Path;
use std::{fs, io};

use serde::{Deserialize, Serialize};
use vfd_drivers::Chip;
use vfdd_text::replace_file;

use super::at;
use crate::error::{Result, print_line};

#[derive(Serialize, Deserialize)]
pub struct Progress {
    version: u32,
    chip: String,
    pub grids: Option<usize>,
    pub answers: Vec<String>,
}

impl Progress {
    pub fn load(path: &Path, chip: Chip, grids: Option<usize>) -> Result<Self> {
        let json = match fs::read(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                return Ok(Self { version: 1, chip: chip.name.into(), grids, answers: Vec::new() });
            }
            json => json.map_err(at(path))?,
        };
        let fits =
            |kept: &Self| kept.version == 1 && kept.chip == chip.name && (grids.is_none() || grids == kept.grids);
        let kept = serde_json::from_slice(&json).ok().filter(fits);
        let kept: Self = kept
            .ok_or_else(|| format!("{} is not from mapping this display; remove it to start afresh", path.display()))?;
        print_line(format_args!("Going on after the {} answers in {}.", kept.answers.len(), path.display()))?;
        Ok(kept)
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        let json = serde_json::to_vec(self).map_err(io::Error::from)?;
        Ok(replace_file(path, &json).map_err(at(path))?)
    }
}
