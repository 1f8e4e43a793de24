"""A client of the controller's RESTCONF API."""

import base64
import http.client
import json
from dataclasses import dataclass
from typing import Any

from .project import Failure
from .waiting import wait_until

POLICY = "/rests/data/bloomgate:policy"
SETTINGS = "/rests/data/bloomgate:switch-settings"
STATISTICS = "/rests/data/bloomgate:statistics"

Json = dict[str, Any]


@dataclass(frozen=True)
class Rest:
    port: int
    password: str
    user: str = "admin"

    def request(
        self, method: str, path: str, body: Json | bytes | None = None, **headers: str
    ) -> tuple[int, str]:
        """Returns the status and the text of the answer."""
        login = base64.b64encode(f"{self.user}:{self.password}".encode()).decode()
        sent = {"Authorization": f"Basic {login}", "Content-Type": "application/json"}
        sent |= {"Accept": "application/json"}
        sent |= {name.replace("_", "-"): value for name, value in headers.items()}
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        try:
            connection.request(
                method, path, json.dumps(body) if isinstance(body, dict) else body, sent
            )
            answer = connection.getresponse()
            return answer.status, answer.read().decode()
        finally:
            connection.close()

    def succeed(self, method: str, path: str, body: Json | bytes | None = None) -> str:
        status, text = self.request(method, path, body)
        if status >= 300:
            raise Failure(f"{method} {path} got {status}: {text[:500]}")
        return text

    def api(self, route: str, body: Json | bytes | None = None) -> Json:
        """One of the policy's own routes. An edit returns once it is in force."""
        method = "GET" if body is None and route != "undo" else "POST"
        answer: Json = json.loads(self.succeed(method, f"/bloomgate/api/{route}", body))
        return answer

    def statistics(self) -> Json:
        answer: Json = json.loads(self.succeed("GET", STATISTICS))["bloomgate:statistics"]
        return answer

    def switches(self) -> dict[int, Json]:
        return {int(switch["id"]): switch for switch in self.statistics().get("switch", [])}

    def table(self, switch_id: int) -> Json:
        """The statistics of a switch's first table; empty until it has reported."""
        tables = self.switches().get(switch_id, {}).get("table", [])
        return next((table for table in tables if int(table["id"]) == 0), {})

    def change_policy(self, method: str, body: Json | bytes | None = None, path: str = "") -> None:
        """Writes the policy or a part of it, and waits until every switch has it in force."""
        before = int(self.statistics()["policy-version"])
        self.succeed(method, POLICY + path, body)

        def is_in_force() -> bool:
            now = self.statistics()
            versions = {int(item["policy-version"]) for item in [now, *now.get("switch", [])]}
            return len(versions) == 1 and versions.pop() > before

        wait_until("the policy to be in force", is_in_force)

    def load_rules(self, rules: list[Json], default_actions: str = "forward") -> None:
        policy = {"default-actions": default_actions, "rule": rules}
        self.change_policy("PUT", {"bloomgate:policy": policy})

    def set_table(self, switch_id: int, **settings: str) -> None:
        """Sets `filter`, `filter_bits`, `seed` or `engine`, and waits for the names to show."""
        leaves = {name.replace("_", "-"): value for name, value in settings.items()}
        body = {"bloomgate:switch": [{"id": str(switch_id), **leaves}]}
        self.succeed("PUT", f"{SETTINGS}/switch={switch_id}", body)
        names = {name: settings[name] for name in ("filter", "engine") if name in settings}
        wait_until(
            f"switch {switch_id} to take {names}",
            lambda: names.items() <= self.table(switch_id).items(),
        )

    def reset(self) -> None:
        """Deletes the policy and the settings, and waits until no switch is connected."""
        for path in (POLICY, SETTINGS):
            self.request("DELETE", path)

        def is_empty() -> bool:
            now = self.statistics()
            return not now.get("switch") and int(now["policy-rules"]) == 0

        wait_until("the controller to be empty", is_empty)
