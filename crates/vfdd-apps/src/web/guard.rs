//! What every request passes before its handler, and every answer after it.

use std::sync::Arc;

use axum::Router;
use axum::extract::{Request, State};
use axum::http::header::*;
use axum::http::{Method, StatusCode};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{IntoResponse, Response};
use percent_encoding::percent_decode_str;

use super::error::{ApiError, ApiResult};
use super::{Access, body, page};

pub fn protect(router: Router, access: Arc<Access>) -> Router {
    // As a fallback, so that the guard comes before the routing.
    Router::new().fallback_service(router).layer(from_fn_with_state(access, guard))
}

async fn guard(State(access): State<Arc<Access>>, request: Request, next: Next) -> Response {
    let headers = request.headers();
    let mut response = match access.check_host(headers).and_then(|()| access.check_origin(headers)) {
        Ok(()) => {
            let origin = headers.get(ORIGIN).cloned();
            let mut response = answer(&access, request, next).await.into_response();
            response.headers_mut().extend(origin.map(|origin| (ACCESS_CONTROL_ALLOW_ORIGIN, origin)));
            response
        }
        Err(refusal) => refusal.into_response(),
    };
    let headers = response.headers_mut();
    headers.insert(CONTENT_SECURITY_POLICY, page::content_security_policy());
    for (name, value) in [(X_CONTENT_TYPE_OPTIONS, "nosniff"), (CACHE_CONTROL, "no-store"), (VARY, "Origin")] {
        headers.insert(name, HeaderValue::from_static(value));
    }
    response
}

/// For a request from an origin that is allowed, or from no page at all.
async fn answer(access: &Access, request: Request, next: Next) -> ApiResult<Response> {
    let (method, headers) = (request.method(), request.headers());
    // A browser sends no token with a preflight.
    if method == Method::OPTIONS && headers.contains_key(ORIGIN) && headers.contains_key(ACCESS_CONTROL_REQUEST_METHOD)
    {
        return Ok(preflight());
    }
    let is_for_page = request.uri().path() == "/";
    if is_for_page && method == Method::POST {
        return sign_in(access, request).await;
    }
    if access.is_authorized(headers) {
        return Ok(next.run(request).await);
    }
    let wants_html = headers.get(ACCEPT).is_some_and(|types| types.as_bytes().starts_with(b"text/html"));
    if is_for_page && wants_html {
        return Ok(unauthorized(page::sign_in_form(false)));
    }
    Ok(unauthorized(ApiError::new(StatusCode::UNAUTHORIZED, "this needs the header `Authorization: Bearer TOKEN`")))
}

fn preflight() -> Response {
    let headers = [
        ("access-control-allow-methods", "GET, PUT, PATCH, POST, DELETE"),
        ("access-control-allow-headers", "Authorization, Content-Type"),
        ("access-control-allow-private-network", "true"),
        ("access-control-max-age", "600"),
    ];
    (StatusCode::NO_CONTENT, headers).into_response()
}

fn unauthorized(body: impl IntoResponse) -> Response {
    (StatusCode::UNAUTHORIZED, [(WWW_AUTHENTICATE, "Bearer")], body).into_response()
}

/// Takes the form's token, and gives the page's cookie for it.
async fn sign_in(access: &Access, request: Request) -> ApiResult<Response> {
    let is_over_tls = request.headers().get(ORIGIN).is_some_and(|origin| origin.as_bytes().starts_with(b"https:"));
    let form = String::from_utf8_lossy(&body::read(request).await?).replace('+', " ");
    let token = percent_decode_str(form.strip_prefix("token=").unwrap_or_default()).decode_utf8_lossy();
    if !access.is_token(&token) {
        return Ok(unauthorized(page::sign_in_form(true)));
    }
    Ok((StatusCode::SEE_OTHER, [(LOCATION, "./".into()), (SET_COOKIE, access.cookie(is_over_tls))]).into_response())
}
