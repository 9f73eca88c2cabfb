"use strict";
(() => {
  const { plotly: plotlySource, rounds: roundsSource } = document.currentScript.dataset;
  let plotlyLoaded;

  // Plotly is large, so only a page with a chart fetches it.
  function loadPlotly() {
    plotlyLoaded ??= new Promise((onload, onerror) => {
      document.head.append(Object.assign(document.createElement("script"), { src: plotlySource, onload, onerror }));
    });
    return plotlyLoaded;
  }

  async function draw(element) {
    const { data, layout } = JSON.parse(element.dataset.figure);
    delete element.dataset.figure;
    try {
      await loadPlotly();
    } catch {
      element.dataset.state = "The chart could not be loaded. Reload the page to try again.";
      return;
    }
    delete element.dataset.state;
    await Plotly.newPlot(element, data, layout, { displayModeBar: false, showSendToCloud: false, responsive: true });
    // A point whose custom data is a path leads to that page.
    element.on("plotly_click", ({ points: [{ customdata }] }) => {
      if (typeof customdata === "string" && /^\/[a-z]/.test(customdata)) location.assign(customdata);
    });
  }

  htmx.onLoad((root) => {
    root.querySelectorAll("[data-figure]").forEach(draw);
    root.querySelectorAll("abbr.term").forEach((term) => new bootstrap.Tooltip(term));
  });

  document.addEventListener("change", ({ target }) => {
    if (!target.dataset.selectAll) return;
    for (const box of document.getElementsByName(target.dataset.selectAll)) box.checked = target.checked;
  });

  // Only a device that has opened a field round loads the code for its entries.
  async function loadRounds() {
    const databases = (await indexedDB.databases?.()) ?? [];
    return databases.some(({ name }) => name === "valvebook-field") ? import(roundsSource) : undefined;
  }

  loadRounds().then((rounds) => rounds?.watchDevice(document.getElementById("on-this-device")), () => {});
  document.getElementById("sign-out").addEventListener("submit", async (event) => {
    event.preventDefault();
    const rounds = await loadRounds().catch(() => undefined);
    if (!rounds || (await rounds.leaveDevice())) event.target.submit();
  });

  // On paper a chart must scale to the page, and there is no time to draw it again.
  addEventListener("beforeprint", () => {
    for (const svg of document.querySelectorAll(".chart svg.main-svg")) {
      svg.setAttribute("viewBox", `0 0 ${svg.getAttribute("width")} ${svg.getAttribute("height")}`);
    }
  });

  // A page that refreshes itself does not shut a menu that is open. Its next refresh follows.
  document.addEventListener("htmx:beforeSwap", ({ detail }) => {
    if (detail.target.querySelector(".dropdown-menu.show")) detail.shouldSwap = false;
  });
})();
