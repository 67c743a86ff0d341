// One quarter's work, page by page, on one server. Each test goes on from where the last one left off.
import "./analyst.js";
import "./approver.js";
import "./operator.js";
