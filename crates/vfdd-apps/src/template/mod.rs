//! Jinja templates and expressions, and what a missing value does to them. A value is only ever their data.

mod date;
mod environment;
mod names;
mod row;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::ops::Range;

pub use date::{Language, Now};
use environment::ENVIRONMENT;
use minijinja::machinery::Token;
use minijinja::{Error, ErrorKind, Value};
pub use names::check_variables;
pub use row::RowTemplate;

/// What shows in place of a value that is missing or stale.
pub const MISSING: &str = "--";

/// The characters that one part of a row may come to.
const MAX_LENGTH: usize = 1024;

/// The values that a template names, such as `outside` and `player.title`.
pub type Variables = BTreeSet<String>;

/// Text with Jinja in it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Template(pub String);

/// Jinja without the braces, as in `outside < 3`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expression(pub String);

impl Template {
    /// It fails for bad syntax, and for a filter or a test that does not exist.
    pub fn variables(&self) -> Result<Variables, String> {
        let template = ENVIRONMENT.template_from_str(&self.0).map_err(explain)?;
        names::check_filters_and_tests(&self.0, false)?;
        Ok(names::without_functions(template.undeclared_variables(true)))
    }

    /// One line of text. Each `{{ … }}` that fails for want of a value shows as [`MISSING`].
    pub fn render(&self, context: &Value) -> Result<String, String> {
        let mut source = self.0.clone();
        // Each round mends one `{{ … }}` for good, or is the last.
        while source.contains('{') {
            let error = match ENVIRONMENT.get_template(&source).and_then(|template| template.render(context.clone())) {
                Ok(text) => return Ok(as_one_line(&text)),
                Err(error) => error,
            };
            let Some(block) = error.range().and_then(|span| expression_around(&source, span.end)) else {
                let lacks_value = is_for_want_of_value(&error, &self.variables()?, context);
                return if lacks_value { Ok(MISSING.into()) } else { Err(explain(error)) };
            };
            if !is_for_want_of_value(&error, &Expression(source[block.clone()].into()).variables()?, context) {
                return Err(explain(error));
            }
            source.replace_range(block, &format!(" '{MISSING}' "));
        }
        Ok(as_one_line(&source))
    }
}

impl Expression {
    /// Braces around it, as Home Assistant has them, are dropped.
    pub fn new(text: &str) -> Self {
        let text = text.trim();
        Self(text.strip_prefix("{{").and_then(|rest| rest.strip_suffix("}}")).unwrap_or(text).trim().into())
    }

    /// As [`Template::variables`].
    pub fn variables(&self) -> Result<Variables, String> {
        let expression = ENVIRONMENT.compile_expression(&self.0).map_err(explain)?;
        names::check_filters_and_tests(&self.0, true)?;
        Ok(names::without_functions(expression.undeclared_variables(true)))
    }

    /// `None` if it uses a value that is missing, unless it tests for that.
    pub fn evaluate(&self, context: &Value) -> Result<Option<Value>, String> {
        let expression = ENVIRONMENT.compile_expression(&self.0).map_err(explain)?;
        let variables = names::without_functions(expression.undeclared_variables(true));
        if variables.iter().any(|name| is_missing(name, context)) && !names::tests_for_missing(&self.0) {
            return Ok(None);
        }
        match expression.eval(context.clone()) {
            Ok(value) => Ok(Some(value).filter(|value| !value.is_undefined())),
            Err(error) if is_for_want_of_value(&error, &variables, context) => Ok(None),
            Err(error) => Err(explain(error)),
        }
    }
}

fn is_missing(variable: &str, context: &Value) -> bool {
    let value = variable.split('.').try_fold(context.clone(), |value, name| value.get_attr(name));
    value.map_or(true, |value| value.is_undefined())
}

fn is_for_want_of_value(error: &Error, variables: &Variables, context: &Value) -> bool {
    match error.kind() {
        ErrorKind::UndefinedError => true,
        ErrorKind::OutOfFuel => false,
        // The method is taken for a part of the variable's name.
        ErrorKind::UnknownMethod => variables.iter().any(|name| is_missing(root_of(name), context)),
        _ => variables.iter().any(|name| is_missing(name, context)),
    }
}

/// `player` for `player.title`.
pub fn root_of(variable: &str) -> &str {
    variable.split('.').next().unwrap_or(variable)
}

/// What is between the `{{` and the `}}` around a place in a template, if it is within such a pair.
fn expression_around(source: &str, place: usize) -> Option<Range<usize>> {
    let mut start = 0;
    for (token, span) in names::tokens(source, false) {
        match token {
            Token::VariableStart => start = span.end,
            Token::VariableEnd if (start..=span.start).contains(&place) => return Some(start..span.start),
            _ => {}
        }
    }
    None
}

fn as_one_line(text: &str) -> String {
    text.chars().take(MAX_LENGTH).map(|c| if c.is_control() { ' ' } else { c }).collect()
}

fn explain(error: Error) -> String {
    match (error.kind(), error.detail()) {
        (ErrorKind::OutOfFuel, _) => "this template takes too much work".into(),
        (kind, Some(detail)) => format!("{kind}: {detail}"),
        (kind, None) => kind.to_string(),
    }
}
