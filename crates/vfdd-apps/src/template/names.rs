//! Checking the names in a template before it is ever drawn.

use std::collections::HashSet;
use std::ops::Range;

use minijinja::ErrorKind;
use minijinja::machinery::{Token, tokenize};
use vfdd_text::quoted;
use vfdd_text::toml_reader::suggest;

use super::{ENVIRONMENT, Variables};

/// What to suggest from. The library does not list its filters and tests.
const USUAL_FILTERS: &str = "abs big capitalize date default first float format int join last length lower max min \
                             replace reverse round select split string title trim upper";
const USUAL_TESTS: &str = "defined undefined number string even odd divisibleby startingwith endingwith in";

/// Each token with its place, as far as the syntax is good.
pub fn tokens(source: &str, is_expression: bool) -> impl Iterator<Item = (Token<'_>, Range<usize>)> {
    let tokens = tokenize(source, is_expression, Default::default()).map_while(Result::ok);
    tokens.map(|(token, span)| (token, span.start_offset as usize..span.end_offset as usize))
}

pub fn check_filters_and_tests(source: &str, is_expression: bool) -> Result<(), String> {
    let is_not = |token: &Token| matches!(token, Token::Ident("not"));
    let tokens: Vec<Token> =
        tokens(source, is_expression).map(|(token, _)| token).filter(|token| !is_not(token)).collect();
    let mut state = ENVIRONMENT.empty_state();
    for pair in tokens.windows(2) {
        let (what, name, usual, failure) = match pair {
            [Token::Pipe, Token::Ident(name)] => ("filter", name, USUAL_FILTERS, state.apply_filter(name, &[]).err()),
            [Token::Ident("is"), Token::Ident(name)] => {
                ("test", name, USUAL_TESTS, state.perform_test(name, &[]).err())
            }
            _ => continue,
        };
        if failure.is_some_and(|error| matches!(error.kind(), ErrorKind::UnknownFilter | ErrorKind::UnknownTest)) {
            return Err(format!("there is no {what} {}; {}", quoted(name), suggest(name, usual.split(' '))));
        }
    }
    Ok(())
}

/// Whether an expression has its own answer for a missing value.
pub fn tests_for_missing(expression: &str) -> bool {
    let tokens: Vec<Token> = tokens(expression, true).map(|(token, _)| token).collect();
    tokens.windows(2).any(|pair| {
        matches!(pair, [_, Token::Ident("defined" | "undefined")] | [Token::Pipe, Token::Ident("default" | "d")])
    })
}

/// The library counts its own functions, such as `range`, among the variables.
pub fn without_functions(variables: HashSet<String>) -> Variables {
    variables.into_iter().filter(|name| ENVIRONMENT.globals().all(|(function, _)| function != name)).collect()
}

/// Refuses a variable that is none of `known`. Those come with their fields, or with none if they may have any.
pub fn check_variables(variables: &Variables, known: &[(&str, Vec<&str>)]) -> Result<(), String> {
    for variable in variables {
        let mut parts = variable.split('.');
        let root = parts.next().unwrap_or_default();
        let Some((_, fields)) = known.iter().find(|(name, _)| *name == root) else {
            let advice = suggest(root, known.iter().map(|(name, _)| *name));
            return Err(format!("there is no value {}; {advice}", quoted(root)));
        };
        if let Some(field) = parts.next().filter(|field| !fields.is_empty() && !fields.contains(field)) {
            return Err(format!("`{root}` has no {}; {}", quoted(field), suggest(field, fields.iter().copied())));
        }
    }
    Ok(())
}
