use futures_util::StreamExt;
use vfdd_client::{Client, DisplayChoice, KeyAction, Result, ScreenOptions, Update};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let display = Client::connect().await?.follow(DisplayChoice::any().with_keys()).await?;
    let (screen, mut keys) = (display.screen(ScreenOptions::named("counter")), display.keys().await?);
    let mut presses = 0;
    loop {
        screen.update(Update::new().text(presses.to_string())).await?;
        if keys.next().await.transpose()?.is_some_and(|key| key.action == KeyAction::Press) {
            presses += 1;
        }
    }
}
