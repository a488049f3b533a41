//! What to do about a key or a heading that is given twice.

/// A line that has a heading or sets a key.
struct Definition {
    /// From 1.
    line: usize,
    is_heading: bool,
    /// From the top of the file.
    path: Vec<String>,
}

fn path_of(dotted: &str) -> impl Iterator<Item = String> {
    dotted.split('.').map(|part| part.trim().trim_matches(['"', '\'']).to_string())
}

fn definitions(text: &str) -> Vec<Definition> {
    let (mut definitions, mut heading) = (Vec::new(), Vec::new());
    for (line, text) in (1..).zip(text.lines().map(str::trim)) {
        if let Some((dotted, _)) = text.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
            heading = path_of(dotted).collect();
            definitions.push(Definition { line, is_heading: true, path: heading.clone() });
        } else if let Some((dotted, _)) = text.split_once('=').filter(|_| !text.starts_with('#')) {
            let path = heading.iter().cloned().chain(path_of(dotted)).collect();
            definitions.push(Definition { line, is_heading: false, path });
        }
    }
    definitions
}

/// Advice for the line with this number, if an earlier one defines the same thing.
pub fn advice(text: &str, line: usize) -> Option<String> {
    let definitions = definitions(text);
    let again = definitions.iter().find(|definition| definition.line == line)?;
    let overlaps = |first: &&Definition| {
        let is_nested = first.path.starts_with(&again.path) || again.path.starts_with(&first.path);
        first.line < line && (first.path == again.path || is_nested && !first.is_heading)
    };
    let first = definitions.iter().find(overlaps)?;
    let name = first.path.iter().zip(&again.path).next_back()?.0;
    let (earlier, is_same) = (first.line, first.path == again.path);
    Some(match (first.is_heading, again.is_heading) {
        (true, true) => {
            format!("this heading is already on line {earlier}; move the lines under it to there, and remove it")
        }
        (false, false) if is_same => format!("`{name}` is already set on line {earlier}; remove one of the two"),
        _ => {
            format!("line {earlier} already has the table `{name}`; give all its keys there, or all under one heading")
        }
    })
}
