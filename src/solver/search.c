#include "solver/search.h"

#include "core/tune.h"
#include "core/util.h"
#include "linalg/dense.h"
#include "solver/climb.h"
#include "solver/starts.h"

enum { WAVE = 8, MAX_RUNGS = 4, MAX_PEAKS = 64 };

typedef struct {
  double *basis, score;
  size_t visits;
} peak;

/* One size of subsample, and the best distinct peaks on it, best first. */
typedef struct {
  samples data;
  bool whole; /* all of the data */
  peak peaks[MAX_PEAKS + 1];
  size_t count;
} rung;

typedef struct {
  double *basis, score;
  work_counts counts;
} climber;

typedef struct {
  const options *opt;
  rung rungs[MAX_RUNGS];
  size_t first, top; /* the rungs in use */
  const rung *current;
  climber wave[WAVE];
  size_t starts, improved_at;
  double work;
  work_counts *counts;
} search_state;

static void build_ladder(run *r, const samples *data, search_state *s) {
  random_stream stream = random_open(s->opt->seed, 5);
  const size_t largest = max_size(data->n, data->m);
  size_t size = (size_t)TUNE("S0", 160);
  for (s->top = 0;; s->top++, size *= 3) {
    rung *level = s->rungs + s->top;
    level->whole = 2 * largest <= (s->top == 0 ? 4 : 5) * size;
    level->data = level->whole ? *data : subsample(r, data, size, &stream);
    if (level->whole || s->top + 2 == MAX_RUNGS)
      return;
  }
}

static void climb_task(run *r, size_t index, void *context) {
  search_state *s = context;
  const samples *data = &s->current->data;
  const bool top = s->current == s->rungs + s->top;
  const climb_settings settings = {.eta_fraction = top ? TUNE("FTOP", 0.1) : TUNE("FLOW", 0.15),
                                   .tolerance = top ? TUNE("TTOP", 3e-4) : TUNE("TLOW", 1e-3),
                                   .max_passes = 4,
                                   .max_steps = TUNE("CSTEPS", 24),
                                   .exact = top && point_count(data) <= TUNE("XN", 800)};
  climber *c = s->wave + index;
  c->counts = (work_counts){0};
  c->score = climb(r, data, s->opt, settings, c->basis, &c->counts);
}

/* The squared sines of the angles between a's axes and the span of b. */
static bool same_peak(const run *r, size_t d, size_t k, const peak *a, const climber *b) {
  double gap = 0, leading_gap = 0;
  for (size_t j = 0; j < k; j++) {
    gap += 1;
    for (size_t i = 0; i < k; i++)
      gap -= square(dot(r, d, a->basis + j * d, b->basis + i * d));
    leading_gap = j == 0 ? gap : leading_gap;
  }
  /* Axes with no cost to speak of can point anywhere. */
  const bool level = fabs(a->score - b->score) <= 1e-4 * a->score;
  return gap < TUNE("MERGE", 0.05) || (level && leading_gap < 1e-3);
}

/* Returns whether the climber is at a peak that the rung did not have. */
static bool file_peak(run *r, rung *level, size_t k, const climber *c) {
  const size_t d = level->data.d;
  size_t at = 0;
  while (at < level->count && !same_peak(r, d, k, level->peaks + at, c))
    at++;
  const bool fresh = at == level->count;
  peak *p = level->peaks + at;
  if (fresh) {
    *p = (peak){p->basis != NULL ? p->basis : RESERVE(r, d * k, double), -INFINITY, 0};
    level->count += level->count < MAX_PEAKS;
  }
  p->visits++;
  if (c->score > p->score) {
    p->score = c->score;
    copy_doubles(p->basis, c->basis, d * k);
  }
  for (const peak moved = *p; p > level->peaks && p[-1].score < moved.score; p--) {
    p[0] = p[-1];
    p[-1] = moved;
  }
  return fresh;
}

static void account(search_state *s, const samples *data, const climber *c) {
  const double pairs = (double)data->n * (double)data->m, points = (double)point_count(data);
  s->counts->gradients += c->counts.gradients;
  s->counts->sweeps += c->counts.sweeps;
  s->work += (c->counts.sweeps + 5 * c->counts.gradients) * (pairs + 200 * points) +
             c->counts.gradients * 2 * points * (double)(data->d * s->opt->k);
}

/* Takes the first `count` climbers up the rungs, for as long as they are new and competitive. */
static void run_wave(run *r, search_state *s, size_t count) {
  for (size_t height = s->first; height <= s->top && count > 0; height++) {
    rung *level = s->rungs + height;
    s->current = level;
    run_tasks(r, count, climb_task, s);
    bool fresh[WAVE];
    for (size_t c = 0; c < count; c++) {
      account(s, &level->data, s->wave + c);
      fresh[c] = file_peak(r, level, s->opt->k, s->wave + c);
    }
    const double margin = TUNE("MARGIN", 2.5) / sqrt((double)point_count(&level->data));
    size_t kept = 0;
    for (size_t c = 0; c < count; c++)
      if (fresh[c] && s->wave[c].score >= (1 - margin) * level->peaks[0].score) {
        const climber promoted = s->wave[c];
        s->wave[c] = s->wave[kept];
        s->wave[kept++] = promoted;
      }
    count = kept;
  }
}

/* A subsample whose best score is far above the truth is fitting its own noise. */
static void drop_misleading_rungs(search_state *s) {
  const double truth = s->rungs[s->top].peaks[0].score;
  while (s->first < s->top && TUNE("OVERFIT", 0.8) * s->rungs[s->first].peaks[0].score > truth)
    s->first++;
}

static size_t rivals(const rung *level, double margin) {
  size_t count = 1;
  while (count < level->count && level->peaks[count].score >= (1 - margin) * level->peaks[0].score)
    count++;
  return count;
}

static bool searched_enough(const run *r, const search_state *s) {
  if (s->starts == 0)
    return false;
  if (run_out_of_time(r))
    return true;
  if (s->opt->starts > 0)
    return s->starts >= s->opt->starts;
  const double rugged = (double)rivals(s->rungs + s->top, TUNE("RUGGED", 0.1));
  const double patience = TUNE("PAT0", 4) + TUNE("PAT1", 4) * rugged;
  return (double)(s->starts - s->improved_at) >= patience || s->starts >= TUNE("MAXS", 400) ||
         (s->work > TUNE("WORK", 3e10) && s->starts > WAVE);
}

static size_t fill_wave(run *r, search_state *s, start_maker *maker, const double *given) {
  const size_t wanted = s->opt->starts, size = maker->data->d * maker->k;
  const size_t count = wanted > 0 ? min_size(WAVE, wanted - s->starts) : WAVE;
  const rung *top = s->rungs + s->top;
  for (size_t c = 0; c < count; c++) {
    const size_t index = s->starts++ - (given != NULL);
    const double *parent = NULL;
    if (top->count > 0) {
      const double choices = (double)min_size(rivals(top, 0.03), 4);
      parent = top->peaks[(size_t)(square(random_uniform(&maker->stream)) * choices)].basis;
    }
    if (given != NULL && s->starts == 1)
      copy_doubles(s->wave[c].basis, given, size);
    else
      make_start(r, maker, index, parent, s->wave[c].basis);
  }
  return count;
}

size_t search(run *r, const samples *data, const options *opt, const double *given,
              double *finalists, work_counts *counts) {
  const size_t mark = memory_mark(r), size = data->d * opt->k;
  search_state *s = NEW(r, 1, search_state);
  s->opt = opt;
  s->counts = counts;
  build_ladder(r, data, s);
  for (size_t c = 0; c < WAVE; c++)
    s->wave[c].basis = RESERVE(r, size, double);
  const rung *top = s->rungs + s->top;
  start_maker maker = start_maker_create(r, &top->data, opt->k, opt->seed);
  while (!searched_enough(r, s)) {
    const double before = top->count > 0 ? top->peaks[0].score : 0;
    run_wave(r, s, fill_wave(r, s, &maker, given));
    drop_misleading_rungs(s);
    if (top->peaks[0].score > (1 + 1e-3) * before)
      s->improved_at = s->starts;
    run_report(r,
               "search: %.0f starts, %.0f peaks, best about %.6g [%.0f %.0f first %.0f work %.2g]",
               (double)s->starts, (double)top->count, top->peaks[0].score * square(opt->unit),
               (double)s->rungs[0].count, (double)s->rungs[1].count, (double)s->first, s->work);
  }
  const size_t count = min_size(rivals(top, TUNE("FINAL", 0.02)), MAX_FINALISTS);
  for (size_t c = 0; c < count; c++)
    copy_doubles(finalists + c * size, top->peaks[c].basis, size);
  memory_release(r, mark);
  return count;
}
