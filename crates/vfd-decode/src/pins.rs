//! Which channel of a capture is which pin of the chip.

use std::fmt;
use std::str::FromStr;

use vfd_sim::listener::{Signal, Signals};
use vfdd_text::{printable, quoted};

/// Each pin's name in the config, and then what datasheets, boards and analysers call it.
const NAMES: [(Signal, &[&str]); 18] = [
    (Signal::Cs, &["cs", "stb", "csb", "ncs", "csn", "strobe", "ss", "nss", "ce", "ce0", "ce1", "enable"]),
    (Signal::Clk, &["clk", "sck", "sclk", "clkb", "clock", "cp", "scl"]),
    (Signal::Din, &["din", "dio", "mosi", "si", "sdi", "siso", "sio", "di", "da", "data", "dat", "copi", "sda"]),
    (Signal::Dout, &["dout", "miso", "so", "sdo", "do", "cipo"]),
    (Signal::Reset, &["reset", "rst", "rstb", "res", "nrst", "nreset"]),
    (Signal::Rs, &["rs"]),
    (Signal::E, &["e", "en", "enable"]),
    (Signal::Rw, &["rw"]),
    (Signal::Wr, &["wr", "nwr"]),
    (Signal::Rd, &["rd", "nrd"]),
    (Signal::Data(0), &["d0", "db0"]),
    (Signal::Data(1), &["d1", "db1"]),
    (Signal::Data(2), &["d2", "db2"]),
    (Signal::Data(3), &["d3", "db3"]),
    (Signal::Data(4), &["d4", "db4"]),
    (Signal::Data(5), &["d5", "db5"]),
    (Signal::Data(6), &["d6", "db6"]),
    (Signal::Data(7), &["d7", "db7"]),
];

const LOW_DATA: [Signal; 4] = [Signal::Data(0), Signal::Data(1), Signal::Data(2), Signal::Data(3)];
const HIGH_DATA: [Signal; 4] = [Signal::Data(4), Signal::Data(5), Signal::Data(6), Signal::Data(7)];

/// Lower case, without marks such as those of `/CS`, `CS#` and `R/W`.
fn bare(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn names(signal: Signal) -> &'static [&'static str] {
    NAMES.iter().find(|(own, _)| *own == signal).map_or(&[""], |(_, names)| names)
}

/// A pin and its channel, as in `cs=D0`.
#[derive(Clone, Debug)]
pub struct PinChoice {
    signal: Signal,
    channel: String,
}

impl FromStr for PinChoice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (pin, channel) = text.split_once('=').ok_or("write PIN=CHANNEL, as in cs=D0")?;
        let Some((signal, _)) = NAMES.iter().find(|(_, names)| names.contains(&bare(pin).as_str())) else {
            let known: Vec<&str> = NAMES.iter().map(|(_, names)| names[0]).collect();
            return Err(format!("{} is no pin; use one of: {}", quoted(pin), known.join(", ")));
        };
        Ok(Self { signal: *signal, channel: channel.trim().into() })
    }
}

/// A pin, and the channel that has it.
struct Wire {
    signal: Signal,
    bit: usize,
    channel: String,
}

/// The channel of each pin that a capture has.
pub struct Pins {
    wires: Vec<Wire>,
}

impl Pins {
    /// Takes the `chosen` channels, and finds the others by their usual names.
    pub fn find(channels: &[String], chosen: &[PinChoice]) -> Result<Self, String> {
        let listed: Vec<String> = channels.iter().filter(|name| !name.is_empty()).map(|name| printable(name)).collect();
        let has = format!("the file has the channels {}", listed.join(", "));
        let mut pins = Self { wires: Vec::new() };
        for PinChoice { signal, channel } in chosen {
            let bit =
                position(channels, channel).ok_or_else(|| format!("there is no channel {}; {has}", quoted(channel)))?;
            if pins.wired().has(*signal) {
                return Err(format!("--pins gives {} twice", names(*signal)[0]));
            }
            pins.wires.push(Wire { signal: *signal, bit, channel: channels[bit].clone() });
        }
        let (needed, optional) = pins.bus(channels);
        for signal in needed.iter().chain(&optional) {
            pins.look_for(*signal, channels);
        }
        let missing: Vec<&str> =
            needed.iter().filter(|signal| !pins.wired().has(**signal)).map(|signal| names(*signal)[0]).collect();
        if missing.is_empty() {
            pins.wires.retain(|Wire { signal, .. }| needed.contains(signal) || optional.contains(signal));
            return Ok(pins);
        }
        let free = channels.iter().enumerate().filter(|(bit, name)| !name.is_empty() && !pins.uses(*bit));
        let examples = free.map(|(_, name)| printable(name)).chain(std::iter::repeat("…".into()));
        let example: Vec<String> = missing.iter().zip(examples).map(|(pin, name)| format!("{pin}={name}")).collect();
        let example = example.join(",");
        let quote = if example.contains(' ') { "'" } else { "" };
        Err(format!(
            "no channel is known as {}; {has}. Name them as in --pins {quote}{example}{quote}",
            missing.join(", ")
        ))
    }

    /// The pins that the capture's bus needs, and those that it may have.
    fn bus(&self, channels: &[String]) -> (Vec<Signal>, Vec<Signal>) {
        let chosen = self.wired();
        let has = |signal| chosen.has(signal) || self.usual_channel(signal, channels).is_some();
        let is_parallel =
            !chosen.has(Signal::Clk) && (has(Signal::Rs) || chosen.has(Signal::E) || chosen.has(Signal::Wr));
        if !is_parallel {
            return (vec![Signal::Cs, Signal::Clk, Signal::Din], vec![Signal::Dout, Signal::Reset]);
        }
        let is_i80 = chosen.has(Signal::Wr) || has(Signal::Wr) && !has(Signal::E);
        let (strobe, reader) = if is_i80 { (Signal::Wr, Signal::Rd) } else { (Signal::E, Signal::Rw) };
        // sigrok calls any channel D0 to D7, so where data lines have been chosen, no more are looked for.
        let is_eight_bits = LOW_DATA.iter().any(|signal| chosen.has(*signal))
            || LOW_DATA.into_iter().all(has) && !HIGH_DATA.iter().any(|signal| chosen.has(*signal));
        let low_data = LOW_DATA.into_iter().filter(|_| is_eight_bits);
        (
            [Signal::Rs, strobe].into_iter().chain(low_data).chain(HIGH_DATA).collect(),
            vec![reader, Signal::Cs, Signal::Reset],
        )
    }

    fn uses(&self, bit: usize) -> bool {
        self.wires.iter().any(|wire| wire.bit == bit)
    }

    /// A free channel that goes by one of this pin's names. The end of one such as `SPI - CLK` counts too.
    fn usual_channel(&self, signal: Signal, channels: &[String]) -> Option<usize> {
        let last_word = |name: &str| bare(name.rsplit([' ', '.', '_']).next().unwrap_or_default());
        let named = |shorten: &dyn Fn(&str) -> String| {
            let find =
                |name: &&str| (0..channels.len()).find(|bit| !self.uses(*bit) && shorten(&channels[*bit]) == *name);
            names(signal).iter().find_map(find)
        };
        named(&bare).or_else(|| named(&last_word))
    }

    fn look_for(&mut self, signal: Signal, channels: &[String]) {
        if let Some(bit) = self.usual_channel(signal, channels).filter(|_| !self.wired().has(signal)) {
            self.wires.push(Wire { signal, bit, channel: channels[bit].clone() });
        }
    }

    /// The pins that have a channel.
    pub(super) fn wired(&self) -> Signals {
        self.wires.iter().map(|wire| wire.signal).collect()
    }

    /// The name of a pin's channel, fit to print.
    pub(super) fn channel(&self, signal: Signal) -> String {
        let wire = self.wires.iter().find(|wire| wire.signal == signal);
        printable(wire.map_or(names(signal)[0], |wire| &wire.channel))
    }

    /// Their channels, as bits.
    pub(super) fn mask(&self) -> u64 {
        self.wires.iter().fold(0, |mask, wire| mask | 1 << wire.bit)
    }

    /// The pins that are high while the channels have these levels.
    pub(super) fn signals(&self, levels: u64) -> Signals {
        self.wires.iter().filter(|wire| levels >> wire.bit & 1 != 0).map(|wire| wire.signal).collect()
    }
}

/// The channel with this name, in any case, or with this number, as 2 is for `D2` and `Channel 2`.
fn position(channels: &[String], wanted: &str) -> Option<usize> {
    let number = |name: &str| name.trim_start_matches(|c: char| !c.is_ascii_digit()).parse::<u32>().ok();
    let by_number =
        || wanted.parse().ok().and_then(|wanted| channels.iter().position(|name| number(name) == Some(wanted)));
    let by_name = || channels.iter().position(|name| !name.is_empty() && bare(name) == bare(wanted));
    channels.iter().position(|name| !name.is_empty() && name == wanted).or_else(by_name).or_else(by_number)
}

/// As `--pins` takes them.
impl fmt::Display for Pins {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let wire = |wire: &Wire| format!("{}={}", names(wire.signal)[0], printable(&wire.channel));
        f.write_str(&self.wires.iter().map(wire).collect::<Vec<_>>().join(","))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn find(channels: &str, chosen: &str) -> String {
        let channels: Vec<String> = channels.split(',').map(String::from).collect();
        let chosen: Vec<PinChoice> = chosen.split_terminator(',').map(|choice| choice.parse().unwrap()).collect();
        Pins::find(&channels, &chosen).map_or_else(|problem| problem, |pins| pins.to_string())
    }

    #[test]
    fn channels_are_found_by_their_usual_names_or_as_chosen() {
        let plain = "D0,D1,D2,D3,D4,D5,D6,D7";
        for (channels, chosen, expected) in [
            ("dio,Clk,STB", "", "cs=STB,clk=Clk,din=dio"),
            ("CS#,SPI - SCK,MOSI,MISO,/RST,EN", "", "cs=CS#,clk=SPI - SCK,din=MOSI,dout=MISO,reset=/RST"),
            ("RS,EN,D2,D3,D4,D5,D6,D7", "", "rs=RS,e=EN,d4=D4,d5=D5,d6=D6,d7=D7"),
            (
                "RS,/WR,DB0,DB1,DB2,DB3,DB4,DB5,DB6,DB7",
                "",
                "rs=RS,wr=/WR,d0=DB0,d1=DB1,d2=DB2,d3=DB3,d4=DB4,d5=DB5,d6=DB6,d7=DB7",
            ),
            (plain, "STB=d2,clk=1,din=D0", "cs=D2,clk=D1,din=D0"),
            (plain, "rs=D0,e=D1", "rs=D0,e=D1,d4=D4,d5=D5,d6=D6,d7=D7"),
            ("Channel 0,Channel 1,CLK", "cs=0,din=channel1", "cs=Channel 0,din=Channel 1,clk=CLK"),
        ] {
            assert_eq!(find(channels, chosen), expected);
        }
    }

    #[test]
    fn an_error_lists_the_channels_that_the_file_has() {
        assert_eq!(
            find("D0,CLK,,D3\x1B", ""),
            "no channel is known as cs, din; the file has the channels D0, CLK, D3\\u{1b}. Name them as in --pins cs=D0,din=D3\\u{1b}"
        );
        assert_eq!(find("D0,D1", "cs=D7"), "there is no channel \"D7\"; the file has the channels D0, D1");
        assert!("select=D0".parse::<PinChoice>().unwrap_err().contains("use one of: cs, clk, din"));
    }
}
