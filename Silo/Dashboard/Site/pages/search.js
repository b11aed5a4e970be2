import { datasetPath, get, post, repeat, searchPath, send, url } from "../api.js";
import { learningCurves, parameterCharts } from "../charts/trials.js";
import { ask, button, pager } from "../controls.js";
import { badge, card, empty, field, fill, h, heading, hint, link, notes, problem, select, slot, stats, table } from "../dom.js";
import { leaderboard } from "../panels/leaderboard.js";
import { ended, hasSetLength, isOpen } from "../panels/searches.js";
import * as places from "../places.js";
import * as words from "../words.js";

const pageSize = 15;

/** @param {Visit} visit @param {string} id */
export async function searchPage(visit, id) {
  /** @type {Search} */
  let search = await get(searchPath(id), {}, visit.signal);
  const { setup } = search;
  const [tools, progress, trouble] = [h("div", "tools"), h("div"), h("div")];
  const announcement = h("p", { className: "unseen", ariaLive: "polite" });
  const [board, charts] = [boardCard(visit, search), chartCards(visit, id)];
  const showTrials = () => Promise.all([board.show(), charts.show()]);
  let offered = "";

  function update(/** @type {Search} */ status) {
    const hasJustEnded = isOpen(search) && !isOpen(status);
    search = status;
    fill(progress, progressOf(search));

    // Buttons that were replaced at every status could not be clicked.
    const offer = `${search.state} ${search.best !== null}`;
    if (offer !== offered) {
      offered = offer;
      fill(tools, [
        search.state === "paused" && button("Resume", watch, { title: "It runs while this page is open" }),
        isOpen(search) ? button("Cancel search", cancel) : button("Delete", remove),
        search.best && h("a", { href: places.model(search.dataset, id), className: "button primary" }, "See the forecast"),
      ]);
    }

    if (hasJustEnded) {
      fill(announcement, `Search ${id}: ${search.state}.`);
      showTrials();
    }
  }

  function watch() {
    const events = new EventSource(url(`${searchPath(id)}/events`));
    visit.signal.addEventListener("abort", () => events.close());
    events.addEventListener("status", (event) => {
      fill(trouble, null);
      update(JSON.parse(event.data));
      if (!isOpen(search)) {
        events.close();
      }
    });
    events.addEventListener("problem", (event) => fill(trouble, problem(JSON.parse(event.data).detail)));

    // The browser connects again by itself after a break, but not after a refusal, whose sentence it also keeps from us.
    events.onerror = () => {
      get(searchPath(id), {}, visit.signal).catch((error) => fill(trouble, problem(error)));
      if (events.readyState === EventSource.CLOSED) {
        setTimeout(() => visit.signal.aborted || watch(), 2000);
      }
    };
  }

  async function cancel() {
    if (await ask(`Cancel search ${id}?`, "The trials that are done stay on its leaderboard.", "Cancel search")) {
      update(await post(`${searchPath(id)}/cancel`));
    }
  }

  async function remove() {
    if (await ask(`Delete search ${id}?`, "Its trials and its model are deleted for good.", "Delete search")) {
      await send("DELETE", searchPath(id));
      places.go(places.dataset(search.dataset), visit.signal);
    }
  }

  update(search);
  showTrials();
  repeat(visit.signal, async () => search.state === "running" && showTrials());
  if (search.state === "running") {
    watch();
  }

  const parts = `${words.number(setup.trainingRows)} rows train, ${words.number(setup.validationRows)} validate ` +
    `and ${words.number(setup.testRows)} test`;
  return [
    heading(
      [link(places.home, "Datasets"), link(places.dataset(search.dataset), search.dataset)],
      `Search ${id}`,
      words.list(`Forecasts ${words.horizon(setup)}`, setup.trainingRows > 0 && parts, `data version ${setup.dataVersion}`),
      tools),
    trouble,
    announcement,
    h("div", "cards", card("Progress", { wide: true }, progress), board.card, charts.cards),
  ];
}

/** @param {Search} search */
function progressOf(search) {
  const { trials, setup, best } = search;
  const tried = hasSetLength(search) ? ended(search) / Math.max(1, trials.planned) : 0;
  const share = Math.max(tried, search.seconds / (setup.budgetSeconds ?? Infinity));
  const others = /** @type {const} */ (["running", "waiting", "paused", "pruned", "failed", "cancelled"])
    .map((state) => trials[state] > 0 && `${words.number(trials[state])} ${state === "waiting" && !isOpen(search) ? "untried" : state}`);
  const scored = (/** @type {Trial} */ trial) => words.score(trial.validation[setup.metric]);
  return [
    stats([
      ["State", badge(search.state), search.refitting ? "the winner learns from all rows" : ""],
      ["Trials done", words.number(trials.done), words.list(...others)],
      ["Time", words.duration(search.seconds), setup.budgetSeconds === null ? "" : `of ${words.duration(setup.budgetSeconds)}`],
      [`Best validation ${setup.metric.toUpperCase()}`, best ? scored(best) : "–", best?.model],
    ]),
    isOpen(search) && h("progress", { value: Math.min(1, share), ariaLabel: "Share done" }),
    search.running.length > 0 && h("ul", "running-trials", search.running.map((trial) => h("li", {},
      h("strong", {}, trial.model),
      h("span", "muted", ` ${words.list(trial.label, trial.epochs > 0 && `epoch ${trial.epochs}`, trial.epochs > 0 && scored(trial))}`)))),
    search.reason && (search.state === "failed"
      ? problem(search.reason)
      : hint(isOpen(search) && trials.waiting > 0 && "Trials wait. ", search.reason)),
    notes(setup.notes),
  ];
}

/** @param {Visit} visit @param {Search} search */
function boardCard({ signal, query }, search) {
  const content = slot();
  let view = {
    order: query.get("order") ?? "validation",
    descending: query.get("descending") === "true",
    offset: Number(query.get("offset")),
  };
  const change = (/** @type {Partial<typeof view>} */ part) => {
    places.remember((view = { ...view, ...part }));
    return show(false);
  };

  /** @returns {Promise<void>} */
  const show = (quietly = true) => content.follow(
    get(`${datasetPath(search.dataset)}/leaderboard`, { search: search.id, ...view, limit: pageSize }, signal)
      .then((board) => ({ board, view })),
    draw,
    quietly);

  /** @param {{ board: Leaderboard }} answer With the view, since another order may give the same rows. */
  function draw({ board }) {
    const { offset } = view;
    return board.total === 0 ? empty("No trial has ended yet.") : [
      leaderboard(board, { ...view, change: (order, descending) => change({ order, descending, offset: 0 }) }),
      notes(board.notes),
      board.total > board.rows.length && h("footer", {},
        hint(`${words.number(offset + 1)} to ${words.number(offset + board.rows.length)} of ${words.count(board.total, "trial")}`),
        pager("trials", offset, pageSize, offset + pageSize < board.total, (next) => change({ offset: next }))),
    ];
  }

  return { card: card("Leaderboard", { wide: true }, content), show };
}

/** @param {Visit} visit @param {string} id */
function chartCards({ signal, query }, id) {
  const [cards, picker, multiples] = [slot(""), h("div"), h("div")];
  let [chosen, offered] = [query.get("model"), ""];
  /** @type {TrialSummary} */
  let summary;

  function drawParameters() {
    const varied = summary.models.filter((model) => Object.keys(model.parameters).length > 0);
    const shown = varied.find((model) => model.model === chosen) ?? varied[0];
    const offer = `${shown?.model} ${varied.map((model) => model.model)}`;
    if (offer !== offered) {
      offered = offer;
      const control = select(varied.map(({ model }) => [model, model]), shown?.model, (model) => {
        places.remember({ model: (chosen = model) });
        drawParameters();
      });
      fill(picker, varied.length > 1 && field("Model", Object.assign(control, { id: "charted-model" })));
    }

    const metric = summary.metric.toUpperCase();
    fill(multiples, !shown ? empty("No model has been scored with more than one value of a parameter.") : [
      parameterCharts(shown, metric),
      hint(`Validation ${metric} of ${words.count(shown.numbers.length, "trial")} of ${shown.model}. The best is orange.`),
    ]);
  }

  // This card stays in place, so that its list does not close under the pointer.
  const parameters = Object.assign(card("Score against each parameter", { wide: true, tools: picker }, multiples), { hidden: true });
  const show = () => cards.follow(get(`${searchPath(id)}/summary`, {}, signal), (/** @type {TrialSummary} */ answer) => {
    summary = answer;
    parameters.hidden = false;
    drawParameters();
    const { curves, reasons } = summary;
    return [
      curves.length > 0 && card("Learning curves", { wide: true },
        learningCurves(curves, summary.metric), hint(`Validation ${summary.metric.toUpperCase()} of the running and the best trials.`)),
      reasons.length > 0 && card("Why trials gave no result", { wide: true }, table(
        "Reasons",
        ["Model", ">Trials", "~Reason", "~For example"],
        reasons.map((row) => [[row.model, badge(row.state)], words.number(row.trials), row.reason, h("span", "muted", row.label)]))),
    ];
  });
  cards.classList.add("contents");
  return { cards: [parameters, cards], show };
}
