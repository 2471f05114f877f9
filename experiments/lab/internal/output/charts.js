// Draws the page's charts from the run beside it. Names go only into canvases and textContent.
// With #headline after its address, the page shows the first chart alone.
'use strict';
(() => {
  const run = JSON.parse(document.getElementById('run').textContent);
  const root = document.getElementById('charts');
  const alone = location.hash === '#headline';
  Chart.defaults.animation = false;
  Chart.defaults.maintainAspectRatio = false;
  Chart.defaults.color = '#1c2330';
  Chart.defaults.font.family = 'system-ui, sans-serif';

  const unique = list => [...new Set(list)];
  const colours = new Map([['WaitFree', '#2458b3'], ['std::mutex', '#b3261e'], ['ceiling', '#b9c0cc']]);
  const spare = ['#e08a00', '#17903a', '#8e44ad', '#00a6b8', '#8a5a00', '#e26aa5', '#7c9a00',
                 '#1c2330', '#6fa8ff', '#ff8a70', '#5fcf9a', '#6b7280'];
  const colour = name => {
    const next = colours.size - 3;
    if (!colours.has(name)) colours.set(name, spare[next] ?? `hsl(${next * 137}, 70%, ${next % 2 ? 28 : 68}%)`);
    return colours.get(name);
  };
  const brief = value => Number(value.toPrecision(3)).toLocaleString('en', {maximumFractionDigits: 6});
  const time = ns => ns < 1e3 ? `${brief(ns)} ns` : ns < 1e6 ? `${brief(ns / 1e3)} µs` : `${brief(ns / 1e6)} ms`;
  const load = r => `${r.workload}${r.size ? ' ' + r.size.toLocaleString('en') : ''}` +
      `${r.keys === 'uniform' ? '' : ' ' + r.keys}`;
  const share = r => `${brief(r.update_percent)} % updates${r.work_ns ? `, ${r.work_ns} ns of work` : ''}`;
  const threads = count => `${count} thread${count === 1 ? '' : 's'}`;
  const mix = r => `${load(r)}, ${share(r)}`;
  const cell = r => `${mix(r)}, ${threads(r.threads)}`;

  function add(tag, text, parent = root) {
    const element = parent.appendChild(document.createElement(tag));
    element.textContent = text;
    return element;
  }
  const axis = (text, more = {}) => ({title: {display: true, text}, ...more});
  const logAxis = (text, format) => axis(text, {
    type: 'logarithmic',
    afterBuildTicks: scale => {
      const decades = scale.ticks.filter(t => Math.abs(Math.log10(t.value) % 1) < 1e-9);
      if (decades.length > 1) scale.ticks = decades;
    },
    ticks: {callback: format},
  });

  // Returns a function that draws in a new place, over whatever it drew there before.
  function place(height, wide) {
    const box = add('div', '');
    box.className = wide ? 'chart wide' : 'chart';
    box.style.height = `${height}px`;
    const canvas = add('canvas', '', box);
    canvas.setAttribute('role', 'img');
    let chart;
    return (type, title, data, options, plugins = []) => {
      chart?.destroy();
      canvas.setAttribute('aria-label', title);
      const legend = {position: 'bottom', labels: {boxWidth: 12}, display: options.legend ?? true};
      chart = new Chart(canvas, {type, data, plugins, options: {...options, plugins: {title: {display: true, text: title}, legend}}});
    };
  }

  // Calls show(rows) for the rows that have the chosen name.
  function chooser(rows, nameOf, first) {
    const line = add('div', '');
    line.className = 'wide';
    const select = add('select', '', line);
    select.setAttribute('aria-label', 'Cell');
    const names = unique(rows.map(nameOf));
    names.forEach(name => add('option', name, select));
    select.selectedIndex = names.indexOf(nameOf(first));
    return show => {
      select.onchange = () => show(rows.filter(r => nameOf(r) === names[select.selectedIndex]));
      select.onchange();
    };
  }

  const lines = (rows, points) => ({
    datasets: unique(rows.map(r => r.subject)).map(name => ({
      label: name, data: rows.filter(r => r.subject === name).flatMap(points), showLine: true,
      borderColor: colour(name), backgroundColor: colour(name), borderWidth: name === 'WaitFree' ? 3 : 1.5,
    })),
  });

  const results = run.results.filter(r => r.throughput !== null);
  const counts = results.map(r => r.threads);
  const busiest = Math.max(Math.min(...counts), ...counts.filter(n => n <= run.conditions.cores));

  function headline() {
    const names = ['std::mutex', 'absl::Mutex', 'lock/backoff', 'xenium/left-right', 'WaitFree', 'ceiling'];
    const rows = results.filter(r => r.threads === busiest && r.of_mutex !== null && r.update_percent > 0 && names.includes(r.subject));
    if (!rows.some(r => r.subject !== 'std::mutex')) return;
    const cells = unique(rows.map(mix)).map(name => rows.find(r => mix(r) === name));
    const datasets = names.filter(name => rows.some(r => r.subject === name)).map(name => ({
      label: name, backgroundColor: colour(name),
      data: cells.map(c => rows.find(r => r.subject === name && mix(r) === mix(c))?.of_mutex ?? null),
    }));
    const labels = cells.map(c => cells.length > 8 ? mix(c) : [load(c), share(c)]);
    place(420, true)('bar', `Throughput on ${threads(busiest)}`, {labels, datasets},
        {scales: {x: {grid: {display: false}, ticks: {autoSkip: false}}, y: axis("multiple of std::mutex's")}});
  }

  // Marks each bar's slowest and fastest repeat.
  const whiskers = rows => ({
    id: 'whiskers',
    afterDatasetsDraw({ctx, scales}) {
      ctx.strokeStyle = '#1c2330';
      ctx.lineWidth = 1;
      rows.forEach((r, index) => {
        const [low, high] = [Math.min, Math.max].map(end => scales.x.getPixelForValue(end(...r.repeats) / 1e6));
        ctx.strokeRect(low, scales.y.getPixelForValue(index) - 1, high - low, 2);
      });
    },
  });

  function cells() {
    add('h2', 'One cell');
    const first = results.findLast(r => r.threads === busiest && r.workload === 'set') ?? results.find(r => r.threads === busiest);
    const choose = chooser(results, cell, first);
    const most = Math.max(...unique(results.map(cell)).map(name => results.filter(r => cell(r) === name).length));
    const [speed, latency] = [0, 1].map(() => place(140 + 20 * most));
    const scaling = place(380, true);
    choose(rows => {
      rows.sort((a, b) => b.throughput - a.throughput);
      const labels = rows.map(r => r.subject);
      const y = {ticks: {autoSkip: false}, offset: true, type: 'category'};
      speed('bar', 'Throughput, with the range of the repeats',
          {labels, datasets: [{data: rows.map(r => r.throughput / 1e6), backgroundColor: labels.map(colour)}]},
          {indexAxis: 'y', legend: false, scales: {y, x: axis('million calls a second', {suggestedMax: Math.max(...rows.flatMap(r => r.repeats)) / 1e6})}},
          [whiskers(rows)]);
      const marks = [['p50', 'p50_ns', '#17903a'], ['p99', 'p99_ns', '#2458b3'], ['p99.9', 'p999_ns', '#e08a00'], ['max', 'max_ns', '#b3261e']];
      latency('line', 'Latency, from when a call was due',
          {labels, datasets: marks.map(([label, field, backgroundColor]) => ({label, backgroundColor, showLine: false, pointRadius: 4, data: rows.map(r => r[field])}))},
          {indexAxis: 'y', scales: {y, x: logAxis('latency', time)}});
      scaling('scatter', `Throughput by threads, on ${run.conditions.cores} cores`,
          lines(results.filter(r => mix(r) === mix(rows[0])).sort((a, b) => a.threads - b.threads), r => ({x: r.threads, y: r.throughput / 1e6})),
          {scales: {x: axis('threads', {ticks: {precision: 0}}), y: axis('million calls a second', {min: 0})}});
    });
  }

  function deadlines() {
    add('h2', 'A thread with a deadline, beside a busy writer');
    const name = r => `${load(r)}, ${r.burst} ${r.call}${r.burst === 1 ? '' : 's'} every ${r.period_ms} ms, ${r.work_ns} ns of work`;
    const choose = chooser(run.deadlines, name, run.deadlines[0]);
    const height = 140 + 20 * unique(run.deadlines.map(r => r.subject)).length;
    const [latency, speed] = [0, 1].map(() => place(height));
    choose(rows => {
      const labels = rows.map(r => r.subject);
      const y = {ticks: {autoSkip: false}, offset: true, type: 'category'};
      const marks = [['p50', 'p50_ns', '#17903a'], ['p90', 'p90_ns', '#2458b3'], ['p99', 'p99_ns', '#e08a00'], ['max', 'max_ns', '#b3261e']];
      latency('line', 'Latency of its calls',
          {labels, datasets: marks.map(([label, field, backgroundColor]) => ({label, backgroundColor, showLine: false, pointRadius: 4, data: rows.map(r => r[field])}))},
          {indexAxis: 'y', scales: {y, x: logAxis('latency', time)}});
      speed('bar', "The writer's throughput",
          {labels, datasets: [{data: rows.map(r => r.writer_throughput / 1e6), backgroundColor: labels.map(colour)}]},
          {indexAxis: 'y', legend: false, scales: {y, x: axis('million updates a second')}});
    });
  }

  function stalls() {
    add('h2', 'With a thread frozen inside an update');
    const choose = chooser(run.stalls, cell, run.stalls[0]);
    const [speed, latency] = [0, 1].map(() => place(400));
    choose(rows => {
      const bin = Math.max(...rows.map(r => r.bin_ms));
      const third = Math.max(...rows.map(r => r.frozen_until)) / 2 * bin;
      const shade = {
        id: 'shade',
        beforeDraw({ctx, chartArea, scales}) {
          const [from, until] = [third, 2 * third].map(ms => scales.x.getPixelForValue(ms));
          ctx.fillStyle = '#e8eef9';
          ctx.fillRect(from, chartArea.top, until - from, chartArea.height);
        },
      };
      const series = (values, scale) => values.map((value, i) => ({x: (i + 0.5) * bin, y: value * scale}));
      const options = y => ({elements: {point: {radius: 0, hitRadius: 4}}, scales: {y, x: axis('milliseconds; frozen in the shade', {min: 0, max: Math.round(3 * third)})}});
      speed('scatter', "The other threads' throughput", lines(rows, r => series(r.bin_throughput, 1e-6)),
          options(axis('million calls a second', {min: 0})), [shade]);
      latency('scatter', 'Their worst latency', lines(rows, r => series(r.bin_max_ns, 1).filter(point => point.y > 0)),
          options(logAxis('latency', time)), [shade]);
    });
  }

  function simulated() {
    add('h2', 'Simulated: counted under a model, not timed');
    const x = axis('simulated threads', {
      type: 'logarithmic', ticks: {callback: brief},
      afterBuildTicks: scale => { scale.ticks = unique(run.simulated.map(r => r.threads)).map(value => ({value})); },
    });
    const choose = chooser(run.simulated, r => `${r.work_ns} ns of work`, run.simulated[0]);
    const charts = [['Steps', 'steps_per_call'], ['Cache-line transfers', 'transfers_per_call']].map(chart => [...chart, place(400)]);
    choose(rows => {
      for (const [title, field, draw] of charts) {
        draw('scatter', `${title} (simulated)`, lines(rows, r => ({x: r.threads, y: r[field]})),
            {scales: {x, y: logAxis('for each update of a counter', brief)}});
      }
    });
  }

  if (alone) {
    document.body.className = 'alone';
    document.body.replaceChildren(root);
  }
  headline();
  if (alone) return;
  if (run.deadlines.length) deadlines();
  if (results.length) cells();
  if (run.stalls.length) stalls();
  if (run.simulated.length) simulated();
})();
