"""The dashboard in headless Chromium, and the other views of one network: console and metrics."""

import json
import os
import re
import shutil
import subprocess

import pytest
from karaf import console
from mininet.topolib import TreeTopo
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

from bloomgate_mininet.project import ROOT
from bloomgate_mininet.waiting import wait_until

HTML_NAME = "<img src=x onerror=\"document.title='run'\"><b>&amp;"
PING_RULE = {"name": HTML_NAME, "priority": 9, "match": "icmp", "actions": "forward"}
PING = "in_port=1,icmp,eth_dst=00:00:00:00:00:02,ipv4_src=10.0.0.1,ipv4_dst=10.0.0.2"
QUIET_FLAGS = (
    "headless disable-gpu disable-quic no-first-run disable-background-networking"
    " disable-component-update disable-sync disable-dev-shm-usage window-size=1400,1000"
)


class Page:
    def __init__(self, browser):
        self.browser = browser

    def __getitem__(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def text(self, selector):
        script = "return document.querySelector(arguments[0]).innerText"
        return self.browser.execute_script(script, selector)

    def count(self, selector):
        return len(self.browser.find_elements(By.CSS_SELECTOR, selector))

    def await_text(self, selector, text):
        wait_until(f"{selector} to say {text}", lambda: text in self.text(selector))

    def type(self, selector, text):
        self[selector].clear()
        self[selector].send_keys(text)


@pytest.fixture(scope="module")
def page(booted_controller):
    booted_controller.rest.reset()
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in QUIET_FLAGS.split() + ["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument("--" + flag)
    with webdriver.Chrome(
        service=Service(shutil.which("chromedriver")), options=options
    ) as browser:
        browser.get(f"http://admin:{booted_controller.rest.password}@127.0.0.1:8181/bloomgate/")
        opened = Page(browser)
        wait_until("the page to say that it is empty", opened["#empty"].is_displayed)
        yield opened


@pytest.fixture(scope="module")
def net(booted_controller, page):
    """Switch 1 joins switches 2 and 3, which have two hosts each. The page shows switch 2."""
    with booted_controller.network(TreeTopo(depth=2, fanout=2)) as started:
        booted_controller.rest.load_rules([PING_RULE])
        assert started.pingAll(timeout="10") == 0
        wait_until("the hosts to be drawn", lambda: page.count("#topology .host") == 4)
        page["#topology [data-id='2']"].click()
        page.await_text("#switch-title", "Switch 2")
        yield started


def test_the_page_draws_the_network_and_follows_its_counters(booted_controller, page, net):
    net["h1"].cmd("ping -c 1200 -i 0.002 -q", net["h2"].IP())

    def shows_the_hits():
        hits = int(booted_controller.rest.table(2)["hits"])
        return hits > 2000 and page.text("#way-hit b") == f"{hits:,}"

    wait_until("the page to show the hits", shows_the_hits)
    assert (page.count("#topology .switch"), page.count("#topology line")) == (3, 6)
    assert page.count(".plots canvas") == 3
    assert page.count("#picture canvas") > 0
    assert "3 switches" in page.text("#summary")


def test_entries_are_searched_and_a_name_full_of_html_stays_text(page, net):
    page.type("#entries-search", "ONERROR")
    wait_until("the search", lambda: "a path to a host" not in page.text("#entries"))
    page.await_text("#entries", HTML_NAME)
    page.type("#trace-packet", PING)
    page["#trace button"].click()
    page.await_text("#trace-result", HTML_NAME)
    assert "TCAM: hit" in page.text("#trace-result")
    assert page.count("img") == 0
    assert page.browser.title == "Bloomgate"

    page.type("#entries-search", "no such text")
    page.await_text("#entries", "No entry holds that text")
    page.type("#trace-packet", "tcp,tcp_dts=1")
    page["#trace button"].click()
    page.await_text("#trace-result", "tcp_dts")


@pytest.mark.parametrize(
    ("command", "output"),
    [
        ("bloomgate:switches", r"2 .* 1 2 .* 3->1:1"),
        ("bloomgate:stats 2", r"2 .* steer .* \d+/2000 .*%"),
        ("bloomgate:counters", r"(?s)2 .* evictions .* 0 .* tcam-capacity .* 2000"),
        ("bloomgate:policy", re.escape(HTML_NAME) + r" .* icmp .* forward"),
        (f"bloomgate:trace 2 {PING}", r"maybe.*\s+TCAM: hit .*\s+Actions: output:2"),
        ("bloomgate:trace 9 tcp", "switch 9 is not connected"),
    ],
    ids=["switches", "stats", "counters", "policy", "trace", "mistake"],
)
def test_the_console(booted_controller, net, command, output):
    assert re.search(output, console(command, "admin", booted_controller.rest.password))


def test_the_metrics_are_clean_and_hold_all_that_the_grafana_file_plots(booted_controller, net):
    status, metrics = booted_controller.rest.request("GET", "/bloomgate/metrics")
    assert status == 200
    subprocess.run(["promtool", "check", "metrics"], input=metrics, text=True, check=True)
    assert "bloomgate_controller_switches 3.0\n" in metrics
    grafana = json.loads((ROOT / "config/grafana-dashboard.json").read_text())
    plotted = set(re.findall(r"bloomgate_\w+", str(grafana["panels"])))
    assert plotted
    assert plotted <= set(re.findall(r"^bloomgate_\w+", metrics, re.MULTILINE))


def test_the_model_is_in_the_openapi_explorer(booted_controller):
    document = booted_controller.rest.succeed(
        "GET", "/openapi/api/v3/bloomgate?revision=2026-01-01"
    )
    assert "/rests/data/bloomgate:policy/rule={name}" in json.loads(document)["paths"]


def test_a_filter_is_changed_live(booted_controller, page, net):
    Select(page["#settings-filter"]).select_by_visible_text("bloom")
    page.type("#settings-bits", str(2**40))
    page["#settings button"].click()
    page.await_text("#settings-result", "at most 1073741824 bits")

    page.type("#settings-bits", "65536")
    page["#settings button"].click()
    page.await_text("#filter-facts", "bloom")
    assert booted_controller.rest.table(2)["filter"] == "bloom"
    assert "tsa-bf-paper" not in page.text("#settings-filter")


def test_an_upload_is_loaded_or_refused_by_its_line(booted_controller, page, net, tmp_path):
    def upload(name, last_line):
        (tmp_path / name).write_text(f"priority=1,udp,actions=drop\n{last_line}\n")
        page["#upload-file"].send_keys(str(tmp_path / name))
        page["#upload button"].click()

    upload("bad.flows", "priority=2,tcp,tp_dst=99999,actions=drop")
    page.await_text("#upload-result", "99999")
    assert re.search(r"bad\.flows\W+(line )?2\b", page.text("#upload-result"))
    assert booted_controller.rest.statistics()["policy-rules"] == 1

    upload("good.flows", "priority=2,tcp,tp_dst=23,actions=drop")
    page.await_text("#upload-result", "Loaded 2 rules")
    page.await_text("#summary", "2 rules")


def test_the_page_says_when_the_controller_is_out_of_reach_and_recovers(page, net):
    page.browser.set_network_conditions(offline=True, latency=0, throughput=0)
    page.await_text("#problem", "does not answer")
    page.browser.delete_network_conditions()
    wait_until("the page to recover", lambda: not page["#problem"].is_displayed())
    faults = [line for line in page.browser.get_log("browser") if line["source"] != "network"]
    assert [line for line in faults if line["level"] == "SEVERE"] == []
