use std::collections::HashMap;
use std::sync::Arc;

use zbus::names::OwnedInterfaceName;
use zbus::{OwnedObjectPath, OwnedVariant, Variant};

use crate::client::DaemonRun;
use crate::protocol::{DISPLAYS, NAME, WirePicture};
use crate::proxies::{DisplayProxy, KeypadProxy, MenuProxy, ScreenProxy, SimulatorProxy};
use crate::{Error, Notification, Result, ScreenOptions, Update};

/// An object's properties, by interface and name.
pub(crate) type Interfaces = HashMap<OwnedInterfaceName, HashMap<String, OwnedVariant>>;

/// One display of one run of the daemon. It is cheap to clone.
///
/// Its calls fail once the daemon has restarted. A [`FollowedDisplay`](crate::FollowedDisplay) outlives that.
#[derive(Clone)]
#[non_exhaustive]
pub struct Display {
    /// Its name in the config.
    pub name: String,
    /// What it was when it was found.
    pub info: Arc<DisplayInfo>,
    /// Its brightness, its power and the rest of `io.vfdd1.Display`.
    pub control: DisplayProxy<'static>,
    /// Its base screen, which all programs share.
    pub base: ScreenProxy<'static>,
    /// Its keys, if it has any.
    pub keypad: Option<KeypadProxy<'static>>,
    /// Its chip's model, if it is simulated.
    pub simulator: Option<SimulatorProxy<'static>>,
    pub(crate) menu: MenuProxy<'static>,
}

/// A display at one moment.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DisplayInfo {
    /// Its controller, such as `pt6314`.
    pub chip: String,
    /// How many cells a row has.
    pub columns: u32,
    /// How many rows it has.
    pub rows: u32,
    /// Whether its cells are dot matrices, and not segments.
    pub has_dots: bool,
    /// The names of its icons.
    pub icons: Vec<String>,
    /// Those of them that turn.
    pub spinners: Vec<String>,
    /// Whether its chip can be reached.
    pub is_online: bool,
    /// Whether it is switched on.
    pub power: bool,
    /// Whether it is dark for being idle, or for the night.
    pub is_asleep: bool,
    /// From 0 to 100.
    pub brightness: u32,
    /// The text of its base screen.
    pub text: String,
    /// The icons that its base screen lights.
    pub lit_icons: Vec<String>,
}

pub(crate) fn property<T: TryFrom<OwnedVariant>>(interfaces: &Interfaces, interface: &str, name: &str) -> Result<T> {
    let value = interfaces.get(format!("{NAME}.{interface}").as_str()).and_then(|properties| properties.get(name));
    let value = value.and_then(|value| value.try_clone().ok()?.try_into().ok());
    value.ok_or_else(|| Error::Other(format!("the daemon lacks the property {name}")))
}

impl DisplayInfo {
    fn of(interfaces: &Interfaces) -> Result<Self> {
        let (_, rows, ..): WirePicture = property(interfaces, "Display", "Glass")?;
        Ok(Self {
            chip: property(interfaces, "Display", "Chip")?,
            columns: property(interfaces, "Display", "Columns")?,
            rows: property(interfaces, "Display", "Rows")?,
            has_dots: rows.iter().flatten().any(|(dot_rows, ..)| *dot_rows > 0),
            icons: property(interfaces, "Display", "Icons")?,
            spinners: property(interfaces, "Display", "Spinners").unwrap_or_default(),
            is_online: property(interfaces, "Display", "Online")?,
            power: property(interfaces, "Display", "Power")?,
            is_asleep: property(interfaces, "Display", "Asleep")?,
            brightness: property(interfaces, "Display", "Brightness")?,
            text: property(interfaces, "Screen", "Text")?,
            lit_icons: property(interfaces, "Screen", "LitIcons")?,
        })
    }
}

impl Display {
    /// `None` if the object is no display.
    pub(crate) async fn of(
        daemon: &DaemonRun<'_>,
        path: OwnedObjectPath,
        interfaces: &Interfaces,
    ) -> Result<Option<Self>> {
        let has = |name: &str| interfaces.contains_key(format!("{NAME}.{name}").as_str());
        if !has("Display") {
            return Ok(None);
        }
        Ok(Some(Self {
            name: path.trim_start_matches(DISPLAYS).trim_start_matches('/').into(),
            info: DisplayInfo::of(interfaces)?.into(),
            control: daemon.proxy(path.clone()).await?,
            base: daemon.proxy(path.clone()).await?,
            keypad: has("Keypad").then_some(daemon.proxy(path.clone()).await?),
            simulator: has("Simulator").then_some(daemon.proxy(path.clone()).await?),
            menu: daemon.proxy(path).await?,
        }))
    }

    /// Changes the base screen. What is written there stays after this program has gone.
    pub async fn update(&self, update: &Update) -> Result<()> {
        self.base.update(update.options()).await
    }

    /// Shows something over the screens for a moment.
    pub async fn notify(&self, notification: &Notification) -> Result<()> {
        self.control.notify("", notification.options()).await
    }

    /// Makes a screen that goes when it is closed, with this program, or with this run of the daemon.
    pub async fn create_screen(&self, options: &ScreenOptions, content: &Update) -> Result<ScreenProxy<'static>> {
        let mut all = options.options();
        all.extend(content.options());
        all.remove("keep_scrolling");
        self.create_screen_from_options(all).await
    }

    /// The same with the options of `CreateScreen` as D-Bus has them.
    pub async fn create_screen_from_options(
        &self,
        options: HashMap<&str, Variant<'_>>,
    ) -> Result<ScreenProxy<'static>> {
        let path = self.control.create_screen(options).await?;
        DaemonRun::of(self.control.inner()).proxy(path).await
    }

    /// What tells the run of the daemon in which it was found from every other, even across reboots.
    pub fn daemon_id(&self) -> String {
        let proxy = self.control.inner();
        format!("{}{}", proxy.connection().server_guid(), proxy.destination())
    }

    /// Whether both were found in one run of the daemon.
    pub fn is_of_same_run(&self, other: &Self) -> bool {
        self.daemon_id() == other.daemon_id()
    }
}
