//! Entering a large number, a text or an address, one character at a time.

use std::net::{Ipv4Addr, Ipv6Addr};

use super::controls::Direction;
use super::item::MAX_LENGTH;
use super::{Scale, TextRules, Value};

/// Stands after the last character of a text. Choosing it earlier cuts the text there.
const END: char = '\n';

enum Form {
    Number(Scale),
    Text(TextRules),
    Ipv4,
    Ipv6,
}

pub struct TextEditor {
    form: Form,
    symbols: Vec<char>,
    cursor: usize,
    /// What was wrong when it was last confirmed, until the next key.
    pub complaint: Option<&'static str>,
}

impl TextEditor {
    fn new(form: Form, text: &str) -> Self {
        Self { form, symbols: text.chars().collect(), cursor: 0, complaint: None }
    }

    /// With room for the widest number of the range, and a sign if it has negative ones.
    pub fn number(scale: Scale) -> Self {
        let scale = scale.sound();
        let width = scale.min.unsigned_abs().max(scale.max.unsigned_abs()).to_string().len();
        let text =
            if scale.min < 0 { format!("{:+01$}", scale.value, width + 1) } else { format!("{:0width$}", scale.value) };
        Self::new(Form::Number(scale), &text)
    }

    pub fn text(value: &str, rules: &TextRules) -> Self {
        let rules = TextRules { max_length: rules.max_length.min(MAX_LENGTH), ..rules.clone() };
        let text: String = value.chars().filter(|symbol| *symbol != END).take(rules.max_length).chain([END]).collect();
        Self::new(Form::Text(rules), &text)
    }

    pub fn address(value: &str, is_v6: bool) -> Self {
        if is_v6 {
            let groups = value.parse().unwrap_or(Ipv6Addr::UNSPECIFIED).segments();
            Self::new(Form::Ipv6, &groups.map(|group| format!("{group:04X}")).join(":"))
        } else {
            let octets = read_ipv4(value).unwrap_or(Ipv4Addr::UNSPECIFIED).octets();
            Self::new(Form::Ipv4, &octets.map(|octet| format!("{octet:03}")).join("."))
        }
    }

    /// What may stand at a place. At a separator, nothing else may.
    fn alphabet(&self, place: usize) -> Vec<char> {
        let digits = '0'..='9';
        match &self.form {
            Form::Number(scale) if place == 0 && scale.min < 0 => vec!['+', '-'],
            Form::Number(_) => digits.collect(),
            Form::Ipv4 if place % 4 == 3 => Vec::new(),
            Form::Ipv4 if place.is_multiple_of(4) => vec!['0', '1', '2'],
            Form::Ipv4 => digits.collect(),
            Form::Ipv6 if place % 5 == 4 => Vec::new(),
            Form::Ipv6 => digits.chain('A'..='F').collect(),
            Form::Text(rules) if place >= rules.max_length => Vec::new(),
            Form::Text(rules) => {
                let sets = [(rules.capitals, 'A'..='Z'), (rules.small_letters, 'a'..='z'), (rules.digits, digits)];
                let usual = sets.into_iter().filter(|(is_offered, _)| *is_offered).flat_map(|(_, set)| set);
                let mut alphabet = vec![END];
                for symbol in usual.chain(rules.extra.chars()) {
                    if !alphabet.contains(&symbol) {
                        alphabet.push(symbol);
                    }
                }
                alphabet
            }
        }
    }

    /// Changes the character under the cursor to its neighbour.
    pub fn change(&mut self, direction: Direction) {
        let alphabet = self.alphabet(self.cursor);
        let at = alphabet.iter().position(|symbol| *symbol == self.symbols[self.cursor]).unwrap_or(0);
        if let Some(symbol) = alphabet.get(direction.around(at, alphabet.len())) {
            self.symbols[self.cursor] = *symbol;
        }
        if matches!(self.form, Form::Text(_)) && self.symbols.last() != Some(&END) {
            self.symbols.push(END);
        }
    }

    /// The place that the cursor would move to, if there is one.
    fn neighbour(&self, direction: Direction) -> Option<usize> {
        let can_change = |place: &usize| !self.alphabet(*place).is_empty();
        match direction {
            Direction::Back => (0..self.cursor).rfind(can_change),
            Direction::On if self.symbols[self.cursor] == END => None,
            Direction::On => (self.cursor + 1..self.symbols.len()).find(can_change),
        }
    }

    pub fn is_at_end(&self) -> bool {
        self.neighbour(Direction::On).is_none()
    }

    pub fn move_cursor(&mut self, direction: Direction) {
        self.cursor = self.neighbour(direction).unwrap_or(self.cursor);
    }

    fn entered(&self) -> String {
        self.symbols.iter().take_while(|symbol| **symbol != END).collect()
    }

    /// What has been entered. If that will not do, there is a complaint, and the cursor is back at the start.
    pub fn confirm(&mut self) -> Option<Value> {
        let text = self.entered();
        let (value, complaint) = match &self.form {
            Form::Number(scale) => {
                let number = text.parse().ok().filter(|number| (scale.min..=scale.max).contains(number));
                (number.map(Value::Number), "Out of range")
            }
            Form::Text(rules) => ((text.chars().count() >= rules.min_length).then_some(Value::Text(text)), "Too short"),
            Form::Ipv4 => (read_ipv4(&text).map(|address| Value::Text(address.to_string())), "Not valid"),
            Form::Ipv6 => (text.parse::<Ipv6Addr>().ok().map(|address| Value::Text(address.to_string())), "Not valid"),
        };
        if value.is_none() {
            self.complaint = Some(complaint);
            self.cursor = 0;
        }
        value
    }

    /// The most characters that it can come to have.
    pub fn longest(&self) -> usize {
        if let Form::Text(rules) = &self.form { rules.max_length } else { self.symbols.len() }
    }

    /// The characters to show, and which of them has the cursor. That may be the blank after the last.
    pub fn shown(&self) -> (Vec<char>, usize) {
        let mask = if let Form::Text(rules) = &self.form { rules.mask } else { None };
        let show = |(place, symbol): (usize, char)| mask.filter(|_| place != self.cursor).unwrap_or(symbol);
        (self.entered().chars().enumerate().map(show).collect(), self.cursor)
    }
}

/// Unlike the standard parser, this takes leading zeros.
fn read_ipv4(text: &str) -> Option<Ipv4Addr> {
    let octets: Vec<u8> = text.split('.').map(|octet| octet.parse().ok()).collect::<Option<_>>()?;
    <[u8; 4]>::try_from(octets).ok().map(Ipv4Addr::from)
}
