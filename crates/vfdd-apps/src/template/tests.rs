use std::time::Duration;

use jiff::civil::date;
use jiff::tz::TimeZone;
use minijinja::context;

use super::*;

fn christmas_eve(language: &str) -> Now {
    let time = date(2026, 12, 24).at(18, 5, 3, 250_000_000).to_zoned_datetime(TimeZone::UTC).unwrap();
    Now::new(time, Language::named(language).unwrap())
}

fn values() -> Value {
    context! {
        here => 21.46,
        text => "{{ 7 * 7 }}\n$(x)",
        now => Value::from_object(christmas_eve("de")),
        player => context! { title => "Air" },
        display => context! { rows => 2 },
    }
}

fn rendered(source: &str) -> String {
    Template(source.into()).render(&values()).unwrap_or_else(|problem| format!("fails: {problem}"))
}

#[test]
fn a_missing_value_shows_as_dashes_through_any_filter_or_operator() {
    let filters = "abs attr('a') batch(2) big(0) capitalize count date('%A') dictsort first float float(0) format(1) \
                   groupby('a') int items join(',') last length lines list lower map('abs') max min reject \
                   rejectattr('a') replace('a','b') reverse round(1) safe select selectattr('a') slice(2) sort split \
                   string sum surround('(',')') title trim unique upper";
    let expressions =
        ["gone", "gone * 1.8 + 32", "-gone", "'x' ~ gone", "'%.1f' | format(gone)", "gone.a.b", "gone[0]"];
    let others = [
        "player.album",
        "gone > 3",
        "gone < 3",
        "gone == 3",
        "gone != 3",
        "1 if gone < 3 else 2",
        "gone in [1]",
        "gone.upper()",
        "here | round(gone) ~ gone",
    ];
    let filtered = filters.split(' ').map(|filter| format!("gone | {filter}"));
    let all = filtered.chain(expressions.into_iter().chain(others).map(String::from));
    let shows_dashes =
        |expression: &String| rendered(&format!("é {{{{ {expression} }}}}°C {{{{ here }}}}")) == "é --°C 21.46";
    assert_eq!(Vec::from_iter(all.filter(|expression| !shows_dashes(expression))), [""; 0]);
    assert_eq!(rendered("{{ gone }}/{{- gone + 1 -}} /{{ '}}' }}"), "--/--/}}");
    assert_eq!(rendered("{% if gone > 3 %}warm{% else %}cold{% endif %}"), "--");
}

#[test]
fn a_template_can_test_for_a_missing_value() {
    for source in [
        "{{ gone | default('no') }}",
        "{{ gone if gone is defined else 'no' }}",
        "{{ player.album or 'no' }}",
        "{% if gone %}yes{% else %}no{% endif %}",
        "no{{ '!' if gone }}",
    ] {
        assert_eq!(rendered(source), "no", "{source}");
    }
}

#[test]
fn an_expression_that_uses_a_missing_value_has_no_result_unless_it_tests_for_that() {
    let result = |text| Expression::new(text).evaluate(&values()).unwrap().map(|value| value.is_true());
    assert_eq!(["gone < 3", "not gone", "gone != 3", "here or gone", "player.album"].map(result), [None; 5]);
    assert_eq!(["gone is not defined", "gone | default(1) < 3", "{{ here > 3 }}"].map(result), [Some(true); 3]);
}

#[test]
fn a_value_is_only_text_and_stays_on_one_line() {
    assert_eq!(rendered("{{ text }}"), "{{ 7 * 7 }} $(x)");
    assert_eq!(rendered("{{ gone }} {{ text }}"), "-- {{ 7 * 7 }} $(x)");
}

#[test]
fn work_and_length_are_bounded_and_other_errors_are_not_taken_for_missing_values() {
    for source in
        ["{{ 'x' * 90000000 }}", "{% for a in range(9999) %}{% for b in range(9999) %}{% endfor %}{% endfor %}"]
    {
        assert_eq!(rendered(source), "fails: this template takes too much work");
    }
    assert_eq!(rendered("{{ 'x' * 5000 }}").len(), MAX_LENGTH);
    for source in ["{{ gone }}{{ text | round }}", "{{ text.nonsense() }}", "{{ now | date('%') }}"] {
        assert!(rendered(source).starts_with("fails: "), "{source}");
    }
}

#[test]
fn days_and_months_are_in_the_owner_s_language() {
    for (language, text) in [
        ("C", "Thursday 24 December, THU Dec %A"),
        ("de_DE.UTF-8", "Donnerstag 24 Dezember, DO Dez %A"),
        ("fr-fr", "jeudi 24 décembre, JEU. déc. %A"),
        ("ru", "Четверг 24 декабря, ЧТ дек %A"),
        ("sv", "torsdag 24 december, TOR dec %A"),
    ] {
        assert_eq!(christmas_eve(language).format("%A %-d %B, %^a %b %%A").unwrap(), text);
    }
    assert_eq!(rendered("{{ now().strftime('%a') }} {{ now.hour }} {{ now }}"), "Do 18 18:05");
    assert_eq!(
        ["en_US", "en_GB", "C"].map(|name| Language::named(name).unwrap().puts_month_first()),
        [true, false, false]
    );
    assert_eq!(Language::named("klingon"), None);
}

#[test]
fn only_a_time_with_seconds_is_drawn_each_second() {
    for (format, milliseconds) in [("%H:%M", 6750), ("%T", 750)] {
        let now = christmas_eve("C");
        now.format(format).unwrap();
        assert_eq!(now.lasts(), Duration::from_millis(milliseconds));
    }
}

#[test]
fn a_bar_takes_any_number_and_no_text() {
    let bar = |expression| RowTemplate::default().with_bar(expression).render(&values()).map(|row| (row.bar, row.text));
    assert_eq!(["here * 100", "3"].map(bar), [100.0, 3.0].map(|percent| Ok((Some(percent), String::new()))));
    assert_eq!(["gone", "none"].map(bar), [Ok((None, "--".into())), Ok((None, String::new()))]);
    assert!(bar("text").unwrap_err().starts_with("a bar needs a number"));
}

#[test]
fn no_template_or_format_panics() {
    let words = "{{ {{- }} -}} {% %} {# #} if endif raw endraw gone here now text | date( big( round '%é' '%-' ' \" ) [ ] . é % \
                 -1 99999999999999999999 * ** ~ is not {title} {elapsed} {bar} ( \\";
    let word = proptest::sample::select(Vec::from_iter(words.split(' ')));
    vfdd_testkit::for_any(proptest::collection::vec(word, 0..9), 1000, 1, |words| {
        let source = words.join(" ");
        for source in [format!("{{{{ {source} }}}}"), source.clone()] {
            assert!(!rendered(&source).contains(char::is_control));
        }
        Expression::new(&source).evaluate(&values()).ok();
        christmas_eve("ru").format(&words.concat()).ok();
        for row in words.concat().parse::<crate::screens::Format>().map(|format| format.0).unwrap_or_default() {
            row.render(&context! { player => context! { title => "Air" } }).unwrap();
        }
    });
}
