//! sigrok's session file: a zip archive of `metadata`, and raw samples in `logic-1-1`, `logic-1-2` and so on.

use std::collections::BTreeMap;
use std::io::{self, Read, Seek, SeekFrom};

use zip::ZipArchive;

use super::{Change, Error, Format, Head, MOST_CHANNELS, Result, Samples, read_rate};

/// An idle bus packs a thousand to one, as an archive that is made to never end does. So the limit is on the
/// size: this is 80 s of eight channels at 24 MHz.
const MOST_BYTES: u64 = 2_000_000_000;

const MOST_METADATA_BYTES: u64 = 1 << 16;

pub struct Session<R> {
    archive: ZipArchive<R>,
    /// The entries that hold the samples, in order.
    chunks: Vec<usize>,
    /// The bytes of a sample, low byte first.
    unit: usize,
    hz: f64,
}

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::Bad(format!("the archive is damaged ({error}); save the capture again"))
}

/// The first device's `key=value` lines.
fn read_metadata(archive: &mut ZipArchive<impl Read + Seek>) -> Result<BTreeMap<String, String>> {
    let not_sigrok = "this archive is no sigrok session; from Saleae's Logic, export the raw data as CSV";
    let index = archive.index_for_name("metadata").ok_or_else(|| Error::Bad(not_sigrok.into()))?;
    let mut bytes = Vec::new();
    let entry = archive.by_index(index).map_err(damaged)?;
    entry.take(MOST_METADATA_BYTES + 1).read_to_end(&mut bytes).map_err(damaged)?;
    if bytes.len() as u64 > MOST_METADATA_BYTES {
        return Err(damaged("its metadata is too large"));
    }
    let mut keys = BTreeMap::new();
    for (key, value) in String::from_utf8_lossy(&bytes).lines().filter_map(|line| line.split_once('=')) {
        keys.entry(key.trim().to_lowercase()).or_insert_with(|| value.trim().to_string());
    }
    Ok(keys)
}

/// The entries called `name`, or `name-1` and on, once it is clear that they unpack to a size that can be read.
fn find_chunks(archive: &mut ZipArchive<impl Read + Seek>, name: &str, file_size: u64) -> Result<Vec<usize>> {
    let numbered = (1..).map_while(|number| archive.index_for_name(&format!("{name}-{number}")));
    let chunks: Vec<usize> = archive.index_for_name(name).into_iter().chain(numbered).collect();
    let (mut packed, mut unpacked) = (0_u64, 0_u64);
    for index in &chunks {
        let entry = archive.by_index_raw(*index).map_err(damaged)?;
        packed = packed.saturating_add(entry.compressed_size());
        unpacked = unpacked.saturating_add(entry.size());
    }
    if chunks.is_empty() {
        Err(Error::Bad("the session has no logic samples".into()))
    } else if archive.index_for_name(&format!("{name}-{}", chunks.len() + 2)).is_some() {
        Err(damaged(format_args!("{name}-{} is missing", chunks.len() + 1)))
    } else if packed > file_size {
        Err(damaged("its parts overlap"))
    } else if unpacked > MOST_BYTES {
        let size = format!("{:.1} GB, and the limit is {} GB", unpacked as f64 / 1e9, MOST_BYTES / 1_000_000_000);
        Err(Error::Bad(format!("the archive is too large: it unpacks to {size}; save a part of it from PulseView")))
    } else {
        Ok(chunks)
    }
}

pub fn open<R: Read + Seek>(mut file: R) -> Result<(Head, Session<R>)> {
    let file_size = file.seek(SeekFrom::End(0))?;
    let mut archive = ZipArchive::new(file).map_err(damaged)?;
    let keys = read_metadata(&mut archive)?;
    let lacks = |what: &str| Error::Bad(format!("the session's metadata gives no {what}"));
    let name = keys.get("capturefile").ok_or_else(|| lacks("logic samples"))?;
    let hz = keys.get("samplerate").and_then(|rate| read_rate(rate)).ok_or_else(|| lacks("sample rate"))?;
    let unit = keys.get("unitsize").and_then(|size| size.parse().ok()).filter(|size| (1..=256).contains(size));
    let unit: usize = unit.ok_or_else(|| lacks("size of a sample"))?;
    let probes = 1..=MOST_CHANNELS.min(unit * 8);
    let channels = probes.map(|probe| keys.get(&format!("probe{probe}")).cloned().unwrap_or_default()).collect();
    let chunks = find_chunks(&mut archive, name, file_size)?;
    Ok((Head { channels, hz: Some(hz), ..Head::default() }, Session { archive, chunks, unit, hz }))
}

/// The first 64 channels of a sample.
fn levels_of(sample: &[u8]) -> u64 {
    sample.iter().take(8).rev().fold(0, |levels, byte| levels << 8 | u64::from(*byte))
}

/// How many whole samples at the start of `bytes` have `levels` on the channels in `mask`.
fn steady_samples(bytes: &[u8], unit: usize, mask: u64, levels: u64) -> usize {
    let mut skipped = 0;
    // Nearly all of a capture is an idle bus, so samples that fill a word are compared a word at a time.
    if 8 % unit == 0 {
        let repeated = |bits: u64| (0..8).step_by(unit).fold(0, |word, byte| word | bits << (8 * byte));
        let (masks, steady) = (repeated(mask), repeated(levels));
        let words = bytes.as_chunks().0.iter();
        skipped = words.take_while(|word| u64::from_le_bytes(**word) & masks == steady).count() * 8;
    }
    skipped / unit + bytes[skipped..].chunks_exact(unit).take_while(|sample| levels_of(sample) & mask == levels).count()
}

impl<R: Read + Seek> Format for Session<R> {
    fn play(&mut self, mask: u64, samples: Samples) -> Result<u64> {
        let (unit, period) = (self.unit, 1e9 / self.hz);
        let time_of = |sample: u64| (sample as f64 * period).round() as u64;
        let (mut count, mut last) = (0, None);
        // A sample may lie across two reads, or two chunks.
        let mut buffer = Vec::new();
        for index in &self.chunks {
            let mut entry = self.archive.by_index(*index).map_err(damaged)?;
            let mut left = entry.size();
            loop {
                let read = io::copy(&mut entry.by_ref().take(1 << 18), &mut buffer).map_err(damaged)?;
                left = left.checked_sub(read).ok_or_else(|| damaged("a part unpacks to more than it says"))?;
                if read == 0 {
                    break;
                }
                let mut rest = &buffer[..];
                loop {
                    let steady = last.map_or(0, |levels| steady_samples(rest, unit, mask, levels));
                    count += steady as u64;
                    rest = &rest[steady * unit..];
                    let Some(sample) = rest.get(..unit) else { break };
                    let levels = *last.insert(levels_of(sample) & mask);
                    if samples(Change { time: time_of(count), levels }).is_break() {
                        return Ok(time_of(count));
                    }
                }
                buffer.drain(..buffer.len() - rest.len());
            }
        }
        Ok(time_of(count))
    }
}
