//! How the daemon's time and memory grow with ten times the input.

use crate::contender::Contender;
use crate::report::{Comparison, Limit, Report, Unit};
use crate::support::*;
use crate::usage::{Usage, megabytes};

/// Gives the daemon `scale` times the usual input. What it returns keeps that input alive.
type Load = fn(&Contender, usize) -> Box<dyn std::any::Any>;

fn text(vfdd: &Contender, scale: usize) -> Box<dyn std::any::Any> {
    for round in 0..200 {
        vfdd.client.write(FRONT, &format!("{round}{}", "Grüße ".repeat(200 * scale)));
        vfdd.client.call(FRONT, "Display.Sync", &()).unwrap();
    }
    Box::new(())
}

fn device(vfdd: &Contender, scale: usize) -> Box<dyn std::any::Any> {
    std::fs::write(vfdd.site.path("vfd"), "Grüße \x1B[1mand more\n".repeat(10_000 * scale) + "\x0Cend").unwrap();
    until(|| vfdd.client.text(FRONT, "Display.Lines"), "end");
    Box::new(())
}

fn widgets(vfdd: &Contender, scale: usize) -> Box<dyn std::any::Any> {
    let widget = |id| format!("widget_add s {id} string\nwidget_set s {id} 1 1 {{some text}}\n");
    let script = format!("screen_add s\n{}", (0..100 * scale).map(widget).collect::<String>());
    Box::new((0..10).map(|_| Lcdproc::with(vfdd.address, &script)).collect::<Vec<_>>())
}

fn screens(vfdd: &Contender, scale: usize) -> Box<dyn std::any::Any> {
    let client = |_| {
        let client = Client::connect(&vfdd.site.address);
        (0..25).for_each(|_| drop(client.create(FRONT, "info", "some text")));
        client
    };
    Box::new((0..scale).map(client).collect::<Vec<_>>())
}

/// The processor time in seconds, and the memory in MB, that a load adds to a new daemon.
fn cost(load: Load, scale: usize) -> (f64, f64) {
    let vfdd = Contender::vfdd();
    let (time, memory) = (Usage::of(&[&vfdd.process]).time, vfdd.process.memory("RssAnon"));
    let _held = load(&vfdd, scale);
    // So that a short run is charged for announcing its changes too.
    vfdd.client.call("/io/vfdd1", "ObjectManager.GetManagedObjects", &()).unwrap();
    vfdd.client.call(FRONT, "Display.Sync", &()).unwrap();
    // The allocator grows in steps, so less than this cannot be measured.
    let added_memory = vfdd.process.memory("RssAnon").saturating_sub(memory).max(128);
    ((Usage::of(&[&vfdd.process]).time - time).as_secs_f64(), megabytes(added_memory))
}

pub fn measure(report: &mut Report) {
    let loads: [(&str, Load); 4] = [
        ("200 texts of 16 kB", text),
        ("2 MB to the device", device),
        ("10 clients with 1,000 widgets", widgets),
        ("250 screens", screens),
    ];
    // Linear growth is 10 times, and quadratic growth 100.
    let limit = Limit::Times(25.0);
    report.heading("Ten times the input", "A tenth of it");
    for (name, load) in loads {
        let rounds = [(); 5].map(|()| [1, 10].map(|scale| cost(load, scale)));
        let times = Comparison::of(rounds.map(|pair| pair.map(|(time, _)| time)));
        report.compare(&format!("{name}: processor time"), times, Unit::Seconds, limit);
        let memory = Comparison::of(rounds.map(|pair| pair.map(|(_, memory)| memory)));
        report.compare("Added memory", memory, Unit::Megabytes, limit);
    }
}
