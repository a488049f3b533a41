//! What each request does.

use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::extract::{FromRequestParts, Path, State};
use axum::http::header::CONTENT_TYPE;
use axum::http::request::Parts;
use axum::http::{Method, StatusCode};
use axum::response::{IntoResponse, Response};
use axum::routing::{MethodRouter, delete, get, post, put};
use serde::Deserialize;
use serde_json::Value;
use vfdd_client::{Display, DisplayDetails, Error};
use vfdd_core::picture::{from_wire, svg};

use super::body::{JsonObject, mistyped};
use super::daemon::{ANSWER_TIME, Daemon, in_time};
use super::description::{Processes, describe};
use super::error::{ApiError, ApiResult};
use super::events::{self, StreamLimit, Subject};
use super::feed::SharedFeed;
use super::own_screens::OwnScreens;
use super::page;

const LONGEST_HOLD_MS: u64 = 5000;

struct Api {
    daemon: Daemon,
    feed: SharedFeed,
    streams: StreamLimit,
    screens: OwnScreens,
}

type Shared = State<Arc<Api>>;

fn routes() -> [(&'static str, MethodRouter<Arc<Api>>); 11] {
    [
        ("/api/displays", get(list_displays)),
        ("/api/displays/{name}", get(get_display).patch(change_settings)),
        ("/api/displays/{name}/screen", put(update_base_screen)),
        ("/api/displays/{name}/screens", post(create_screen)),
        ("/api/displays/{name}/screens/{id}", put(update_own_screen)),
        ("/api/displays/{name}/notifications", post(notify).delete(dismiss)),
        ("/api/displays/{name}/notifications/{tag}", delete(dismiss)),
        ("/api/displays/{name}/keys", post(tap_key)),
        ("/api/displays/{name}/picture.svg", get(get_picture)),
        ("/api/displays/{name}/events", get(follow_display)),
        ("/api/events", get(follow_everything)),
    ]
}

pub fn router(daemon: Daemon) -> Router {
    let files = page::FILES.map(|file| (file.path, get(move || file.serve())));
    let router =
        routes().into_iter().chain(files).fold(Router::new(), |router, (path, methods)| router.route(path, methods));
    let api =
        Api { daemon, feed: SharedFeed::default(), streams: StreamLimit::default(), screens: OwnScreens::default() };
    router.fallback(unknown_path).method_not_allowed_fallback(unknown_method).with_state(Arc::new(api))
}

async fn unknown_path() -> ApiError {
    ApiError::not_found(
        "there is nothing at this path; /api/displays lists the displays, and /openapi.yaml the requests",
    )
}

async fn unknown_method(method: Method) -> ApiError {
    ApiError::new(
        StatusCode::METHOD_NOT_ALLOWED,
        format!("this path does not take {method}; the header `Allow` says what"),
    )
}

/// The variable parts of a path. Those that it lacks are empty.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Target {
    name: String,
    id: String,
    tag: String,
}

impl<S: Send + Sync> FromRequestParts<S> for Target {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> ApiResult<Self> {
        match Path::<Self>::from_request_parts(parts, state).await {
            Ok(Path(target)) if !target.tag.contains('\0') => Ok(target),
            _ => Err(ApiError::bad_request("the path has to be UTF-8, with no NUL")),
        }
    }
}

fn json_response(value: &Value) -> Response {
    ([(CONTENT_TYPE, "application/json")], format!("{value}\n")).into_response()
}

impl Api {
    async fn descriptions(&self, displays: &[(Display, DisplayDetails)]) -> ApiResult<Vec<Value>> {
        let mut processes = Processes::default();
        processes.update(&self.daemon.client().await?, displays).await;
        Ok(displays.iter().map(|(display, details)| describe(display, details, &processes)).collect())
    }

    /// A display once all that has been written is on its chip, if that can be reached.
    async fn settled_display(&self, name: &str) -> ApiResult<(Display, DisplayDetails)> {
        match self.daemon.call(name, |display| async move { display.control.sync().await }).await {
            Ok(()) | Err(Error::Offline(_)) => Ok(in_time(self.daemon.display(name)).await?),
            Err(error) => Err(error.into()),
        }
    }
}

async fn list_displays(api: Shared) -> ApiResult<Response> {
    let displays = in_time(api.daemon.displays()).await?;
    Ok(json_response(&api.descriptions(&displays).await?.into()))
}

async fn get_display(api: Shared, target: Target) -> ApiResult<Response> {
    let display = api.settled_display(&target.name).await?;
    Ok(json_response(&api.descriptions(&[display]).await?[0]))
}

async fn get_picture(api: Shared, target: Target) -> ApiResult<Response> {
    let (_, details) = api.settled_display(&target.name).await?;
    Ok(([(CONTENT_TYPE, "image/svg+xml")], svg(&from_wire(details.picture))).into_response())
}

async fn change_settings(api: Shared, target: Target, mut body: JsonObject) -> ApiResult<StatusCode> {
    body.check_keys(["brightness", "power"])?;
    let brightness: Option<u32> = body.take("brightness", "a whole number from 0 to 100")?;
    let power: Option<bool> = body.take("power", "true or false")?;
    let change = |display: Display| async move {
        // This comes first, since only it can be refused.
        if let Some(brightness) = brightness {
            display.control.set_brightness(brightness).await?;
        }
        if let Some(power) = power {
            display.control.set_power(power).await?;
        }
        Ok(StatusCode::NO_CONTENT)
    };
    Ok(api.daemon.call(&target.name, change).await?)
}

async fn update_base_screen(api: Shared, target: Target, body: JsonObject) -> ApiResult<StatusCode> {
    let options = &body.into_options()?;
    api.daemon.call(&target.name, |display| async move { display.base.update(options.clone()).await }).await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn create_screen(api: Shared, target: Target, body: JsonObject) -> ApiResult<Response> {
    let mut options = body.into_options()?;
    options.entry("name").or_insert_with(|| "web page".into());
    let permit = api.streams.permit()?;
    Ok(permit.respond(api.screens.create(&api.daemon, &target.name, options).await?))
}

async fn update_own_screen(api: Shared, target: Target, body: JsonObject) -> ApiResult<StatusCode> {
    let screen = api
        .screens
        .get(&target.name, &target.id)
        .ok_or_else(|| ApiError::not_found("there is no such screen, or it has closed"))?;
    in_time(screen.update(body.into_options()?)).await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn notify(api: Shared, target: Target, body: JsonObject) -> ApiResult<StatusCode> {
    let options = &body.into_options()?;
    api.daemon.call(&target.name, |display| async move { display.control.notify("", options.clone()).await }).await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn dismiss(api: Shared, target: Target) -> ApiResult<StatusCode> {
    let tag = &target.tag;
    api.daemon.call(&target.name, |display| async move { display.control.dismiss_notifications(tag).await }).await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn tap_key(api: Shared, target: Target, mut body: JsonObject) -> ApiResult<StatusCode> {
    body.check_keys(["name", "hold_ms"])?;
    let key: String = body.take("name", "a string")?.ok_or_else(|| mistyped("name", "given, as the name of a key"))?;
    let hold_range = format!("a whole number from 0 to {LONGEST_HOLD_MS}");
    let hold = match body.take("hold_ms", &hold_range)?.unwrap_or(0) {
        milliseconds @ ..=LONGEST_HOLD_MS => Duration::from_millis(milliseconds),
        _ => return Err(mistyped("hold_ms", &hold_range)),
    };
    let (display, _) = in_time(api.daemon.display(&target.name)).await?;
    let key = in_time(display.key_named(&key)).await?;
    // As a task, so that the key is released even if the client leaves.
    let tap = tokio::spawn(async move { display.tap_key(&key, hold).await });
    let outcome = tokio::time::timeout(hold + ANSWER_TIME, tap).await;
    outcome.ok().and_then(Result::ok).unwrap_or(Err(Error::NoAnswer))?;
    Ok(StatusCode::NO_CONTENT)
}

async fn follow_display(api: Shared, target: Target) -> ApiResult<Response> {
    let permit = api.streams.permit()?;
    // An `EventSource` gives up for good at an error, so a daemon that is away is told of in the stream.
    if let Err(error @ (Error::UnknownDisplay { .. } | Error::NoDisplay)) =
        in_time(api.daemon.display(&target.name)).await
    {
        return Err(error.into());
    }
    Ok(permit.respond(events::follow(api.feed.subscribe(&api.daemon), Subject::Display(target.name))))
}

async fn follow_everything(api: Shared) -> ApiResult<Response> {
    Ok(api.streams.permit()?.respond(events::follow(api.feed.subscribe(&api.daemon), Subject::Everything)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_openapi_file_has_every_path_and_no_other() {
        let file = include_str!("../../../../docs/openapi.yaml");
        let paths = file.lines().filter(|line| line.starts_with("  /")).map(|line| line.trim_matches([' ', ':']));
        assert_eq!(Vec::from_iter(paths), routes().map(|(path, _)| path));
    }
}
