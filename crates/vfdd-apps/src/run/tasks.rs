//! The tasks that a config needs. A reload ends or starts only those whose settings have changed.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tokio::sync::{oneshot, watch};
use tokio::task::JoinSet;
use vfdd_client::{Client, Error, Result};

use crate::config::{
    AppsConfig, BrokerConfig, MqttConfig, PlayerConfig, ReadyMade, ScreenKind, ValueConfig, ValueSource,
};
use crate::health::Condition;
use crate::mqtt::{DaemonAccess, DaemonFollower, run_bridge};
use crate::player::{self, Players};
use crate::screens::Screens;
use crate::template::root_of;
use crate::values::{self, Shared, Source, spectrum};
use crate::web::{self, Access};

/// A task with the settings that it was started with. To drop this ends it.
struct Task<C> {
    settings: C,
    handle: JoinSet<()>,
}

impl<C> Task<C> {
    fn start(settings: C, work: impl Future<Output = ()> + Send + 'static) -> Self {
        let mut handle = JoinSet::new();
        handle.spawn(work);
        Self { settings, handle }
    }
}

/// Ends a task unless it has the wanted settings. Returns whether anything differs.
async fn end_if_outdated<C: PartialEq>(task: &mut Option<Task<C>>, wanted: Option<&C>) -> bool {
    let is_outdated = task.as_ref().map(|task| &task.settings) != wanted;
    if let Some(mut task) = task.take_if(|_| is_outdated) {
        task.handle.shutdown().await;
    }
    is_outdated
}

pub struct Tasks {
    client: Client,
    pub shared: Shared,
    config: watch::Sender<Arc<AppsConfig>>,
    screens: JoinSet<Error>,
    player: Option<Task<PlayerConfig>>,
    spectrum: Option<Task<(String, PathBuf)>>,
    supply: Option<Task<PathBuf>>,
    disks: BTreeMap<PathBuf, Task<()>>,
    polled_values: BTreeMap<String, Task<ValueConfig>>,
    topics: Option<Task<BrokerConfig>>,
    topic_values: watch::Sender<BTreeMap<String, ValueConfig>>,
    /// With the way to make it say goodbye.
    bridge: Option<(Task<MqttConfig>, oneshot::Sender<()>)>,
    /// Its settings include the token, so that a reload takes up a new one.
    web: Option<Task<std::result::Result<Access, String>>>,
}

impl Tasks {
    pub fn new(client: Client) -> Self {
        Self {
            client,
            shared: Shared::default(),
            config: watch::Sender::default(),
            screens: JoinSet::new(),
            player: None,
            spectrum: None,
            supply: None,
            disks: BTreeMap::new(),
            polled_values: BTreeMap::new(),
            topics: None,
            topic_values: watch::Sender::default(),
            bridge: None,
            web: None,
        }
    }

    pub async fn configure(&mut self, config: &AppsConfig) -> Result<()> {
        self.configure_player(config).await?;
        self.configure_ready_made(config).await;
        self.configure_values(config).await;
        self.configure_bridge(config).await;
        self.configure_web(config).await;
        self.config.send_replace(config.clone().into());
        if self.screens.is_empty() {
            let screens = Screens::on_all_displays(self.client.clone(), self.shared.clone()).await?;
            let running = screens.run(self.config.subscribe());
            self.screens.spawn(async {
                let Err(error) = running.await;
                error
            });
        }
        Ok(())
    }

    /// Resolves if the screens cannot go on, which only the bus can cause.
    pub async fn failure(&mut self) -> Error {
        self.screens.join_next().await.and_then(std::result::Result::ok).unwrap_or(Error::BusGone)
    }

    pub async fn stop(mut self) {
        self.stop_bridge().await;
    }

    async fn configure_player(&mut self, config: &AppsConfig) -> Result<()> {
        let mut settings = config.player.clone().unwrap_or_default();
        if config.shows(ReadyMade::Playing) {
            settings = settings.with_usual_keys();
        }
        let is_shown =
            config.screens.iter().flat_map(|screen| screen.variables()).any(|name| root_of(name) == "player");
        let wanted = (is_shown || !settings.keys.is_empty()).then_some(settings);
        if end_if_outdated(&mut self.player, wanted.as_ref()).await {
            self.shared.update(Source::Player, |readings| {
                readings.players = Players::default();
                true
            });
            if let Some(settings) = wanted {
                let work = player::follow(
                    settings.clone(),
                    self.client.clone(),
                    self.client.keys().await?,
                    self.shared.clone(),
                );
                self.player = Some(Task::start(settings, work));
            }
        }
        Ok(())
    }

    async fn configure_ready_made(&mut self, config: &AppsConfig) {
        let (mut command, mut sysfs, mut disks) = (None, None, Vec::new());
        for screen in &config.screens {
            match &screen.kind {
                ScreenKind::Spectrum(spectrum) => command.clone_from(&spectrum.command),
                ScreenKind::System { sysfs: folder, disk } => {
                    sysfs = Some(folder.clone());
                    disks.extend((disk != Path::new("/")).then_some(disk));
                }
                ScreenKind::Own | ScreenKind::Playing | ScreenKind::Clock(_) => {}
            }
        }
        let shared = &self.shared;
        if end_if_outdated(&mut self.spectrum, command.as_ref()).await {
            spectrum::publish(shared, None);
            self.spectrum =
                command.map(|command| Task::start(command.clone(), spectrum::follow_command(command, shared.clone())));
        }
        self.disks.retain(|disk, _| disks.contains(&disk));
        for disk in disks {
            self.disks
                .entry(disk.clone())
                .or_insert_with(|| Task::start((), values::watch_disk(disk.clone(), shared.clone())));
        }
        if end_if_outdated(&mut self.supply, sysfs.as_ref()).await {
            self.supply = sysfs.map(|sysfs| Task::start(sysfs.clone(), values::watch_supply(sysfs, shared.clone())));
        }
    }

    async fn configure_values(&mut self, config: &AppsConfig) {
        let (from_topics, polled): (BTreeMap<_, _>, BTreeMap<_, _>) =
            config.values.clone().into_iter().partition(|(_, value)| matches!(value.source, ValueSource::Topic(_)));
        self.polled_values.retain(|name, task| polled.get(name) == Some(&task.settings));
        for (name, value) in polled {
            let start = || Task::start(value.clone(), values::poll(name.clone(), value, self.shared.clone()));
            self.polled_values.entry(name.clone()).or_insert_with(start);
        }
        let broker = config.mqtt.as_ref().map(|mqtt| &mqtt.broker).filter(|_| !from_topics.is_empty());
        self.topic_values.send_replace(from_topics);
        self.topics.take_if(|_| has_failed(&self.shared, "mqtt values"));
        if end_if_outdated(&mut self.topics, broker).await {
            let work = |broker: &BrokerConfig| {
                values::follow_topics(broker.clone(), self.topic_values.subscribe(), self.shared.clone())
            };
            self.topics = broker.map(|broker| Task::start(broker.clone(), work(broker)));
        }
    }

    async fn configure_bridge(&mut self, config: &AppsConfig) {
        let is_same = self.bridge.as_ref().map(|(task, _)| &task.settings) == config.mqtt.as_ref();
        if is_same && !has_failed(&self.shared, "mqtt") {
            return;
        }
        self.stop_bridge().await;
        let Some(settings) = config.mqtt.clone() else { return };
        let (stop, stopped) = oneshot::channel();
        let follower = DaemonFollower { daemon: DaemonAccess::Shared(self.client.clone()), only: None };
        let bridge = run_bridge(settings.clone(), follower, self.shared.health.reporter("mqtt"), async {
            stopped.await.unwrap_or(())
        });
        self.bridge =
            Some((Task::start(settings, async { bridge.await.unwrap_or_else(vfdd_terminal::print_error) }), stop));
    }

    async fn configure_web(&mut self, config: &AppsConfig) {
        let wanted = config.web.as_ref().map(Access::load);
        if end_if_outdated(&mut self.web, wanted.as_ref()).await {
            let work = |access| web::run(access, self.client.bus().clone(), self.shared.health.reporter("web"));
            self.web = wanted.map(|access| Task::start(access.clone(), work(access)));
        }
    }

    async fn stop_bridge(&mut self) {
        if let Some((mut task, stop)) = self.bridge.take() {
            drop(stop);
            task.handle.join_next().await;
        }
    }
}

/// A connection that has failed is made anew by a reload, since its password's file may have changed.
fn has_failed(shared: &Shared, name: &str) -> bool {
    shared.health.statuses().iter().any(|status| status.name == name && status.condition == Condition::Failed)
}
