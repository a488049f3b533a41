//! How the daemon's time and memory grow with ten times the input.

use std::time::Duration;

use crate::support::*;
use crate::{Contender, Report, usage};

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

pub fn measure(report: &mut Report) {
    let loads: [(&str, Load); 4] = [
        ("200 texts of 1.6 kB, then of 16 kB", text),
        ("0.2 MB to the device, then 2 MB", device),
        ("10 clients with 100 widgets, then with 1,000", widgets),
        ("25 screens, then 250", screens),
    ];
    println!("\n| Input | Processor time | Ratio | Added memory |\n|---|---|---|---|");
    for (name, load) in loads {
        let [(small, small_kib), (large, large_kib)]: [(Duration, u64); 2] = [1, 10].map(|scale| {
            let runs = (0..3).map(|_| {
                let vfdd = Contender::vfdd(false);
                let (before, memory) = (usage(&vfdd.process).1, vfdd.process.memory("RssAnon"));
                let _held = load(&vfdd, scale);
                // So that a short run is charged for announcing its changes too.
                vfdd.client.call("/io/vfdd1", "ObjectManager.GetManagedObjects", &()).unwrap();
                vfdd.client.call(FRONT, "Display.Sync", &()).unwrap();
                (usage(&vfdd.process).1 - before, vfdd.process.memory("RssAnon").saturating_sub(memory))
            });
            runs.min().unwrap()
        });
        let ratio = large.as_secs_f64() / small.as_secs_f64();
        // Linear is 10 and quadratic is 100. The margin is for noise and for the allocator's steps.
        let ratio = report.judge(format!("{ratio:.1}"), ratio <= 15.0 && large_kib <= 15 * small_kib.max(64));
        println!("| {name} | {small:.1?}, {large:.1?} | {ratio} | {small_kib} KiB, {large_kib} KiB |");
    }
}
