"""Open a page in headless Chromium at a phone's width, and list what is wrong with it."""

import html
import os
import re
import shutil
import subprocess

import pytest

# The policy stops every request that would leave the page, and reports it on the console.
POLICY = """<meta http-equiv="Content-Security-Policy"
content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">"""
PROBE = """<script>addEventListener("load", () => {
  const faults = [...document.images].filter(image => !image.naturalWidth).map(() => "broken image");
  const ids = [...document.querySelectorAll("[id]")].map(element => "#" + element.id);
  faults.push(...[...document.links].map(link => link.getAttribute("href")).filter(href => !ids.includes(href)));
  faults.push(...ids.filter((id, index) => ids.indexOf(id) != index).map(id => "twice " + id));
  if (document.documentElement.scrollWidth > innerWidth) faults.push("wider than the screen");
  document.body.innerHTML = "<output></output>";
  document.querySelector("output").textContent = faults.join("\\n");
})</script>"""
QUIET = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)


def inspected(page, folder):
    browser = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if browser is None:
        pytest.skip("Chromium is not on PATH")
    text = page.read_text(encoding="utf-8").replace("<head>", f"<head>{POLICY}").replace("</body>", f"{PROBE}</body>")
    (copy := folder / "inspected.html").write_text(text, encoding="utf-8")
    options = ["--headless", *QUIET.split(), f"--user-data-dir={folder / 'profile'}", "--window-size=500,900"]
    options += ["--no-sandbox"] * (os.geteuid() == 0) + ["--enable-logging=stderr", "--dump-dom"]
    done = subprocess.run([browser, *options, copy.as_uri()], capture_output=True, text=True, timeout=180, check=True)
    faults = html.unescape(re.search(r"<output>(.*)</output>", done.stdout, re.DOTALL)[1]).splitlines()
    return faults + [line for line in done.stderr.splitlines() if ":CONSOLE" in line]
