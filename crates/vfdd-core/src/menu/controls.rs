//! What each key does in a menu. That depends on which other keys there are.

/// The names that mean something to a menu.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Up,
    Down,
    Left,
    Right,
    Enter,
    Escape,
    Menu,
}

impl Role {
    const NAMES: [(&str, Self); 7] = [
        ("up", Self::Up),
        ("down", Self::Down),
        ("left", Self::Left),
        ("right", Self::Right),
        ("enter", Self::Enter),
        ("escape", Self::Escape),
        ("menu", Self::Menu),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, role)| *role)
    }
}

/// A direction in a list or among values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Back,
    On,
}

impl Direction {
    /// The neighbour of `index` in a ring of `count`.
    pub fn around(self, index: usize, count: usize) -> usize {
        match self {
            Self::On if index + 1 < count => index + 1,
            Self::On => 0,
            Self::Back if index == 0 => count.saturating_sub(1),
            Self::Back => index - 1,
        }
    }
}

/// What the user asks of a menu.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    /// Up goes back in a list but raises a value, so the two are told apart.
    Move {
        list: Direction,
        value: Direction,
    },
    /// Left or right, where other keys move.
    Sideways(Direction),
    Select,
    Back,
}

/// The keys with which a display's menus are worked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Controls {
    roles: Vec<Role>,
    select: Role,
    movers: Vec<Role>,
}

impl Controls {
    /// `None` unless one of the keys with these names can move and another select.
    pub fn of<'a>(names: impl IntoIterator<Item = &'a str>) -> Option<Self> {
        let roles: Vec<Role> = names.into_iter().filter_map(Role::named).collect();
        let present = |wanted: &[Role]| wanted.iter().copied().filter(|role| roles.contains(role)).collect::<Vec<_>>();
        let vertical = present(&[Role::Up, Role::Down]);
        let (movers, selectors) = if vertical.is_empty() {
            (present(&[Role::Left, Role::Right]), present(&[Role::Enter, Role::Menu]))
        } else {
            (vertical, present(&[Role::Enter, Role::Right, Role::Menu]))
        };
        let select = *selectors.first()?;
        (!movers.is_empty()).then_some(Self { roles, select, movers })
    }

    fn has(&self, role: Role) -> bool {
        self.roles.contains(&role) && role != self.select
    }

    /// Without a key for it, the way back is an entry in each list, or to hold the key that selects.
    pub(super) fn has_back_key(&self) -> bool {
        self.has(Role::Escape) || self.has(Role::Menu)
    }

    /// Without these, the key that selects moves a cursor on.
    pub(super) fn has_cursor_keys(&self) -> bool {
        [Role::Left, Role::Right].iter().all(|role| self.has(*role) && !self.movers.contains(role))
    }

    /// With one key to move, a value can only rise, and so it has to come round.
    pub(super) fn is_one_way(&self) -> bool {
        self.movers.len() == 1
    }

    /// The key whose press opens the menus.
    pub(super) fn opener(&self) -> Option<Role> {
        [Role::Menu, Role::Escape].into_iter().find(|role| self.roles.contains(role))
    }

    pub(super) fn command(&self, role: Role) -> Command {
        let mover = |list, value| Command::Move { list, value: if self.is_one_way() { Direction::On } else { value } };
        match role {
            _ if role == self.select => Command::Select,
            Role::Up => mover(Direction::Back, Direction::On),
            Role::Down => mover(Direction::On, Direction::Back),
            Role::Left if self.movers.contains(&role) => mover(Direction::Back, Direction::Back),
            Role::Right if self.movers.contains(&role) => mover(Direction::On, Direction::On),
            Role::Left => Command::Sideways(Direction::Back),
            Role::Right => Command::Sideways(Direction::On),
            Role::Enter => Command::Select,
            Role::Escape | Role::Menu => Command::Back,
        }
    }
}
