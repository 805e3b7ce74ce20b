// One file, so that all the tests in Chromium share one browser.
import "./browser/journeys.js";
import "./browser/results.js";
import "./browser/given.js";
import "./browser/keeping.js";
import "./browser/messages.js";
import "./browser/random-edits.js";
import "./browser/signals.js";
import "./browser/instruments.js";
