"""Letting in only the owner's own page: one check before every request and websocket."""

from secrets import compare_digest

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HEADERS = {
    # Charts are laid out by style attributes. No script can be inline, and nothing can come from elsewhere.
    "content-security-policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; style-src-attr 'unsafe-inline'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "cross-origin-resource-policy": "same-origin",
    "cache-control": "no-store",
}
_NO_TOKEN = (
    "This needs the app's token. Open the whole address that `jackup app` printed when it last started."
)


class Guard:
    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self._app, self._token = app, token
        self._hosts = [name + f":{port}" * (port != 80) for name in ("127.0.0.1", "localhost")]
        self._cookie = f"jackup_{port}"  # a browser shares cookies between ports

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        asked = HTTPConnection(scope)
        brings_token = self._is_token(asked.query_params.get("token"))
        refusal = self._refusal(asked, brings_token)

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                if brings_token and not refusal:
                    headers.append(
                        "set-cookie", f"{self._cookie}={self._token}; HttpOnly; SameSite=Strict; Path=/"
                    )
            await send(message)

        if refusal and scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": 1008})
        else:
            await (PlainTextResponse(refusal, 403) if refusal else self._app)(scope, receive, with_headers)

    def _refusal(self, asked: HTTPConnection, brings_token: bool) -> str | None:
        hosts = asked.headers.getlist("host")
        if len(hosts) != 1 or hosts[0] not in self._hosts:
            return "The app answers only at its own address."
        # Another port of this computer is the same site, so its pages would be sent with the cookie.
        is_foreign = asked.headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
        origins = asked.headers.getlist("origin")
        if origins not in ([], [f"http://{hosts[0]}"]) or (is_foreign and not brings_token):
            return "The app answers only its own pages."
        return None if brings_token or self._is_token(asked.cookies.get(self._cookie)) else _NO_TOKEN

    def _is_token(self, given: str | None) -> bool:
        return compare_digest((given or "").encode(errors="replace"), self._token.encode())
