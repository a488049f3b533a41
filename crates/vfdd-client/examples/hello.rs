use vfdd_client::{Client, DisplayChoice, Notification, Update};

#[tokio::main(flavor = "current_thread")]
async fn main() -> vfdd_client::Result<()> {
    let display = Client::connect().await?.display(&DisplayChoice::any()).await?;
    display.update(&Update::new().text("Hello")).await?;
    display.control.set_brightness(40).await?;
    display.notify(&Notification::new(Update::new().text("Paid"))).await?;
    Ok(())
}
