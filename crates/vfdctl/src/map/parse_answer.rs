//! Reading what has been typed.

use std::ops::RangeInclusive;

use vfd_drivers::Segments;
use vfdd_text::quoted;

use super::findings::{Findings, IconKind};

/// What an answer means, or what to tell the user.
pub type Parsed<T> = Result<T, String>;

/// What one output lights.
pub enum Lit {
    Nothing,
    Segments(usize, Segments),
    Icon(IconKind, String),
}

pub fn words(answer: &str) -> impl Iterator<Item = &str> {
    answer.split([' ', ',', '\t']).filter(|word| !word.is_empty())
}

pub fn digit_number(word: &str) -> Parsed<usize> {
    word.parse()
        .ok()
        .filter(|number| (1..=99).contains(number))
        .ok_or_else(|| format!("{} is not the number of a digit.", quoted(word)))
}

/// The numbers that a word stands for, which may be a range such as `1-8`.
pub fn digit_numbers(word: &str) -> Parsed<RangeInclusive<usize>> {
    let (first, last) = word.split_once('-').unwrap_or((word, word));
    match (digit_number(first), digit_number(last)) {
        (Ok(first), Ok(last)) => Ok(first.min(last)..=first.max(last)),
        _ => Err(format!("{} is not the number of a digit.", quoted(word))),
    }
}

pub fn name(answer: &str) -> Parsed<String> {
    let name = words(answer).collect::<Vec<_>>().join("-");
    let fit = !name.is_empty() && name.len() <= 64 && name.chars().all(|c| c.is_alphanumeric() || "+-_".contains(c));
    if fit {
        Ok(name)
    } else {
        Err(format!("{} will not do as a name; use letters, digits and + - _.", quoted(answer)))
    }
}

/// No answer is no.
pub fn yes_or_no(answer: &str) -> Parsed<bool> {
    match answer {
        "y" | "yes" => Ok(true),
        "" | "n" | "no" => Ok(false),
        _ => Err("Type y or n.".into()),
    }
}

/// A place on a clock face, such as `3` or `4:30`, in minutes after twelve.
pub fn clock_place(answer: &str) -> Parsed<u32> {
    let (hour, minute) = answer.split_once([':', '.']).unwrap_or((answer, "0"));
    match (hour.parse::<u32>(), minute.parse::<u32>()) {
        (Ok(hour @ 0..=12), Ok(minute @ 0..60)) => Ok(hour % 12 * 60 + minute),
        _ => Err("Type an hour, like 12, 3 or 4:30.".into()),
    }
}

/// Reads what an output lit, on a lane whose digits are `here`.
pub fn read_lit(answer: &str, here: &[usize], found: &Findings) -> Parsed<Lit> {
    let segments = |text: &str| {
        Segments::named(&words(&text.replace('.', "point").replace(':', "colon")).collect::<Vec<_>>().join("+"))
    };
    let icon = |kind: IconKind, text| match name(text)? {
        name if found.icons.keys().any(|(other, taken)| *other != kind && *taken == name) => {
            Err(format!("{name} is both a spinner and an icon; choose another name."))
        }
        name => Ok(Lit::Icon(kind, name)),
    };
    let (number, rest) = answer.split_at(answer.chars().take_while(char::is_ascii_digit).count());
    match (answer.split_once(' '), segments(rest), here) {
        _ if ["", "n", "no", "none", "nothing"].contains(&answer) => Ok(Lit::Nothing),
        (Some(("icon", name)), ..) => icon(IconKind::Still, name),
        (Some(("spin", name)), ..) => icon(IconKind::Spinner, name),
        (_, Some(segments), _) if !number.is_empty() => Ok(Lit::Segments(digit_number(number)?, segments)),
        (_, Some(segments), [only]) => Ok(Lit::Segments(*only, segments)),
        (_, Some(_), _) => {
            Err(format!("Which digit's? Put its number first. For an icon of that name, type: icon {answer}"))
        }
        _ => icon(IconKind::Still, answer),
    }
}

/// What to ask back, if an answer may mean something else than it reads as.
pub fn doubt(typed: &str, lit: &Lit, here: &[usize], found: &Findings) -> Option<String> {
    let names_digit = words(typed).count() > 1 && words(typed).next().is_some_and(|word| digit_number(word).is_ok());
    let (number, segments) = match *lit {
        Lit::Segments(number, segments) => (number, segments),
        Lit::Icon(..) if names_digit => {
            return Some(format!("That is no segment; ? shows their names. For an icon, type `icon {typed}`."));
        }
        Lit::Icon(..) if ["icon", "spin", "y", "yes"].contains(&typed.to_lowercase().as_str()) => {
            return Some("Give its name too, as in `icon play` or `spin disc`.".into());
        }
        Lit::Icon(..) | Lit::Nothing => return None,
    };
    if names_digit || segments.unmarked() == Segments::NONE {
        return None;
    }
    let digit = found.digits.get(&number);
    let earlier = digit.and_then(|digit| digit.wires.iter().find(|(known, _)| known.meets(segments.unmarked())));
    let reason = if let Some((known, output)) = earlier {
        format!("Digit {number} has its segment {known} already, on {output}.")
    } else if digit.is_some_and(|digit| digit.dots) {
        format!("Digit {number} is of dots.")
    } else if typed.contains(char::is_uppercase) || !here.contains(&number) {
        format!("{} may be a segment or an icon.", quoted(typed))
    } else {
        return None;
    };
    Some(format!("{reason} Type `{number} {segments}` for the segment, or `icon {typed}` for an icon."))
}
