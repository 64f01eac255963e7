// Draws the maps for the pair of coordinates that the reader chooses. Before this come `plan` and `law`, which Maps describes.
const [WIDTH, HEIGHT, LEFT, TOP, RIGHT, BOTTOM] = [520, 340, 72, 32, 96, 50];
const [ACROSS, UP] = [WIDTH - LEFT - RIGHT, HEIGHT - TOP - BOTTOM];
const choices = [...document.querySelectorAll('#chooser select')];
const [drawn, saved] = ['drawn', 'saved'].map(id => document.getElementById(id));

function quantile(sorted, share) {
  return sorted[Math.round(share * (sorted.length - 1))];
}

// As ColourScale.of.
function scaleOf(values, fence) {
  const sorted = Float64Array.from(values.filter(Number.isFinite)).sort();
  const [least, first, third, most] = [0, 0.25, 0.75, 1].map(share => quantile(sorted, share));
  const room = fence * (third - first) || Infinity;
  let [low, high] = [Math.max(least, first - room), Math.min(most, third + room)];
  const extent = Math.max(-low, high);
  const signed = Math.min(-low, high) > plan.slight * extent;
  [low, high] = signed ? [-extent, extent] : [low, high];
  return {low, high, stops: signed ? plan.diverging : plan.rising, capped: least < low || most > high};
}

function colour({low, high, stops}, value) {
  const place = (high > low ? Math.max(0, Math.min(1, (value - low) / (high - low))) : 0.5) * (stops.length - 1);
  const k = Math.min(Math.floor(place), stops.length - 2);
  const channel = shift => (k + 1 - place) * (stops[k] >> shift & 255) + (place - k) * (stops[k + 1] >> shift & 255);
  return Number.isFinite(value) ? 'rgb(' + [16, 8, 0].map(channel).map(Math.round) + ')' : 'white';
}

// As Ticks.within. Gives each label with its share of the way along.
function ticks(low, high, draw) {
  const power = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = [1, 2, 5, 10].map(factor => factor * power).find(one => one >= (high - low) / 6);
  if (!(high - low > 1e-13 * Math.abs(high))) return Number.isFinite(low) && draw(+low.toPrecision(4), 0.5);
  for (let k = Math.ceil(low / step - 1e-9); k <= high / step + 1e-9; k++) draw(+(k * step).toPrecision(13), (k * step - low) / (high - low));
}

function sample(pair, side) {
  const point = Float64Array.from(plan.base);
  return Array.from({length: side * side}, (unused, k) => {
    [k % side, Math.floor(k / side)].forEach((cell, j) => {
      const axis = plan.axes[pair[j]];
      point[pair[j]] = axis.low + (axis.high - axis.low) * (cell + 0.5) / side;
    });
    return Array.from(law(point));
  });
}

function panel({title, fence}, axes, cells, column) {
  const canvas = Object.assign(document.createElement('canvas'), {width: 2 * WIDTH, height: 2 * HEIGHT, ariaLabel: title});
  const pen = canvas.getContext('2d');
  const side = Math.sqrt(cells.length);
  const scale = scaleOf(cells.filter(cell => !(cell[0] > 0 || cell[1] <= 0)).map(cell => cell[column]), fence);
  const write = (text, x, y, align, size) => Object.assign(pen, {textAlign: align, font: size + 'px sans-serif'}).fillText(text, x, y, ACROSS);
  pen.scale(2, 2);
  cells.forEach((cell, k) => {
    pen.fillStyle = cell[0] > 0 ? 'gray' : cell[1] <= 0 ? 'black' : colour(scale, cell[column]);
    pen.fillRect(LEFT + k % side * ACROSS / side, TOP + UP - (Math.floor(k / side) + 1) * UP / side, ACROSS / side + 0.5, UP / side + 0.5);
  });
  for (let y = 0; y < UP; y++) {
    pen.fillStyle = colour(scale, scale.high - (scale.high - scale.low) * y / UP);
    pen.fillRect(LEFT + ACROSS + 12, TOP + y, 14, 1.5);
  }
  pen.fillStyle = 'black';
  pen.strokeRect(LEFT, TOP, ACROSS, UP);
  ticks(axes[0].low, axes[0].high, (text, share) => write(text, LEFT + share * ACROSS, TOP + UP + 16, 'center', 11));
  ticks(axes[1].low, axes[1].high, (text, share) => write(text, LEFT - 5, TOP + UP * (1 - share) + 4, 'right', 11));
  ticks(scale.low, scale.high, (text, share) => write(text, LEFT + ACROSS + 30, TOP + UP * (1 - share) + 4, 'left', 11));
  write(scale.capped ? 'and beyond' : '', LEFT + ACROSS + 12, TOP - 10, 'left', 11);
  write(title, LEFT + ACROSS / 2, 20, 'center', 14);
  write(axes[0].name, LEFT + ACROSS / 2, HEIGHT - 12, 'center', 13);
  pen.rotate(-Math.PI / 2);
  write(axes[1].name, -TOP - UP / 2, 18, 'center', 13);
  return canvas;
}

// A coarse grid is timed once the law is compiled, and the map gets as many cells as take about half a second.
function draw(pair) {
  sample(pair, 12);
  const began = performance.now();
  sample(pair, 12);
  const cells = sample(pair, Math.round(Math.max(12, Math.min(96, 12 * Math.sqrt(500 / (performance.now() - began))))));
  drawn.replaceChildren(...plan.panels.map((one, j) => panel(one, pair.map(i => plan.axes[i]), cells, 2 + j)));
}

let shown = [0, 1];
choices.forEach((choice, j) => {
  choice.append(...plan.axes.map(axis => new Option(axis.name)));
  choice.selectedIndex = j;
  choice.addEventListener('change', () => {
    if (choice.selectedIndex === shown[1 - j]) choices[1 - j].selectedIndex = shown[j];
    shown = choices.map(one => one.selectedIndex);
    saved.hidden = !(drawn.hidden = shown[0] === 0 && shown[1] === 1);
    if (saved.hidden) draw(shown);
  });
});
document.getElementById('chooser').hidden = false;
