"""Open a page in Firefox, which Playwright cannot drive as a system installs it."""

import contextlib
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver.common.actions.action_builder import ActionBuilder
from selenium.webdriver.common.actions.pointer_input import PointerInput
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

from support.browser import FAULTS, WIDE

AS_IN_PRINT = """
for (const rule of [...document.styleSheets].flatMap(sheet => [...sheet.cssRules]))
  if (rule.media?.mediaText === "print") rule.media.mediaText = "all";
"""


class Page:
    def __init__(self, driver):
        self.driver = driver

    def element(self, selector):
        return self.driver.find_element("css selector", selector)

    def wait_for(self, selector, text=""):
        WebDriverWait(self.driver, 60).until(lambda _: text in self.element(selector).text)

    def choose(self, **labels):
        """In the explorer's menus, one after the other."""
        for name, label in labels.items():
            Select(self.element(f"#explorer [name={name}]")).select_by_visible_text(label)
            self.wait_for("#explorer[aria-busy=false]")

    def _move_to(self, element, place, kind="mouse", *, click=False):
        """`place` is the body of a script that returns the window's x and y, given the `element`."""
        scroll = "const element = arguments[0]; element.scrollIntoView({block: 'center', behavior: 'instant'});"
        x, y = self.driver.execute_script(scroll + place, element)
        actions = ActionBuilder(self.driver, mouse=PointerInput(kind, kind), duration=0)
        actions.pointer_action.move_to_location(round(x), round(y))
        if click:
            actions.pointer_action.pointer_down().pointer_up()
        actions.pointer_action.pause(0.15)  # Plotly answers at most every 50 ms
        actions.perform()

    def point(self, selector, across, down, kind="mouse", *, click=False):
        """At these shares of an element's width and height. `kind` is mouse or touch."""
        place = f"""const box = element.getBoundingClientRect();
            return [box.x + {across} * box.width, box.y + {down} * box.height];"""
        self._move_to(self.element(selector), place, kind, click=click)

    def point_along(self, line, share):
        place = f"""const point = element.getPointAtLength({share} * element.getTotalLength());
            const inWindow = point.matrixTransform(element.getScreenCTM());
            return [inWindow.x, inWindow.y];"""
        self._move_to(line, place)

    def as_in_print(self):
        self.driver.execute_script(AS_IN_PRINT)


@contextlib.contextmanager
def in_firefox(file):
    """The page, with no network. A broken image or link, or a page wider than the window, fails the test."""
    geckodriver = shutil.which("geckodriver")
    if not (shutil.which("firefox") and geckodriver):
        pytest.skip("Firefox and geckodriver are not both on PATH")
    options = webdriver.FirefoxOptions()
    options.add_argument("--headless")
    options.set_preference("network.dns.disabled", True)
    with webdriver.Firefox(options, webdriver.FirefoxService(geckodriver)) as driver:
        driver.set_window_size(*WIDE)
        driver.get(file.as_uri())
        assert driver.execute_script(f"return ({FAULTS})()") == []
        yield Page(driver)
