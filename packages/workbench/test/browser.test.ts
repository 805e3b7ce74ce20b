// One file, so that all the tests in Chromium share one browser.
import "./browser/journeys.js";
