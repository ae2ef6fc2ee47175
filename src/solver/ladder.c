#include "solver/ladder.h"

#include "core/util.h"
#include "solver/anneal.h"
#include "solver/climb.h"
#include "solver/constants.h"

ladder *ladder_create(run *r, const samples *data, const options *opt, const strategy *plan,
                      work_counts *counts) {
  ladder *l = NEW(r, 1, ladder);
  l->opt = opt;
  l->plan = plan;
  l->top = plan->rungs - 1;
  l->counts = counts;
  random_stream stream = random_open(opt->seed, 5);
  for (size_t height = 0; height <= l->top; height++) {
    rung *level = l->rungs + height;
    const size_t size = plan->sizes[height];
    level->data = size > 0 ? subsample(r, data, size, &stream) : *data;
    level->found.d = data->d;
    level->found.k = opt->k;
  }
  return l;
}

static climb_settings settings_for(const ladder *l, const climber *c) {
  const rung *level = l->rungs + c->height;
  const engine by =
      c->sharp && c->height < l->plan->quick_rungs ? SIMPLEX : l->plan->engines[c->height];
  climb_settings settings = {.k = l->opt->k, .tolerance = CLIMB_TOLERANCE, .known = &level->found};
  if (by != SINKHORN) {
    settings.exact_steps = within_budget(BRIEF_BUDGET, &level->data, 3, BRIEF_STEPS);
    /* A caller who counts the starts has each of them climbed. */
    if (by != l->plan->engines[c->height] && l->opt->starts == 0)
      settings.least_start = PROMISING_START * peaks_best(&level->found);
    settings.plan_error = by == AUCTIONS ? AUCTION_ERROR : 0;
    return settings;
  }
  settings.passes = 4;
  settings.steps = CLIMB_STEPS;
  settings.sweeps = CLIMB_SWEEPS;
  settings.eta_fraction = CLIMB_ETA;
  /* In more dimensions, few cells would blur the peaks into each other. */
  const bool rough = l->opt->cells == 0 && l->opt->k == 2;
  settings.cells = rough ? rough_cells(&level->data) : l->opt->cells;
  return settings;
}

typedef struct {
  const ladder *l;
  climber *climbers;
} heat;

static void climb_task(run *r, size_t index, void *context) {
  const heat *h = context;
  climber *c = h->climbers + index;
  const samples *data = &h->l->rungs[c->height].data;
  c->counts = (work_counts){0};
  if (c->walk > 0) {
    random_stream stream = random_open(h->l->opt->seed, 100 + c->walk);
    const size_t wanted = min_size(WALK_STEPS_PER_START * c->walk, MOST_WALK_STEPS);
    anneal(r, data, h->l->opt->k, within_budget(WALK_BUDGET, data, 1, wanted), &stream,
           c->top.basis, &c->counts);
  }
  c->is_new = climb(r, data, settings_for(h->l, c), &c->top, &c->counts);
  c->walk = 0;
  c->sharp = false;
}

static void climb_together(run *r, ladder *l, size_t count, climber *climbers) {
  run_tasks(r, count, climb_task, &(heat){l, climbers});
  for (const climber *c = climbers; c < climbers + count; c++) {
    l->counts->gradients += c->counts.gradients;
    l->counts->sweeps += c->counts.sweeps;
    if (c->is_new)
      peaks_add(r, &l->rungs[c->height].found, &c->top);
  }
}

typedef struct {
  const samples *data;
  size_t k;
  summit *tops[MAX_PEAKS + 1];
} check_list;

static void check_task(run *r, size_t index, void *context) {
  const check_list *due = context;
  climb(r, due->data, (climb_settings){.k = due->k, .checked = true}, due->tops[index], NULL);
}

/* Exact costs decide between peaks whose estimates cannot. A check can lower the best score, and so
 * make further peaks contend. */
static void check_contenders(run *r, rung *level) {
  peak_list *found = &level->found;
  check_list due = {.data = &level->data, .k = found->k};
  for (;;) {
    size_t contenders = 0, count = 0;
    for (peak *p = found->peaks; p < found->peaks + found->count; p++)
      if (p->top.ceiling >= peaks_best(found)) {
        contenders++;
        due.tops[count] = &p->top;
        count += !is_checked(&p->top);
      }
    if (contenders < 2 || count == 0)
      return;
    run_tasks(r, count, check_task, &due);
    peaks_sort(found);
  }
}

/* Brings those that are at this height to the front, and returns their number. */
static size_t gather(size_t height, size_t count, climber *wave) {
  size_t gathered = 0;
  for (climber *c = wave; c < wave + count; c++)
    if (c->height == height) {
      const climber due = *c;
      *c = wave[gathered];
      wave[gathered++] = due;
    }
  return gathered;
}

/* A score's sampling error shrinks as the root of the size. Auctions are kept for large rungs, from
 * which only a new best peak goes on. */
static void promote(ladder *l, size_t height, size_t count, climber *wave) {
  rung *level = l->rungs + height;
  const double error = SAMPLING_ERROR / sqrt((double)point_count(&level->data));
  const double margin = l->plan->engines[height] == AUCTIONS ? 0 : error;
  for (climber *c = wave; c < wave + count; c++) {
    const summit *promoted = height < l->top ? peaks_take(&level->found, margin) : NULL;
    c->height = promoted != NULL ? height + 1 : MAX_RUNGS;
    if (promoted != NULL)
      summit_copy(level->data.d, l->opt->k, promoted, &c->top);
  }
}

static size_t climb_rung(run *r, ladder *l, size_t height, size_t count, climber *wave) {
  rung *level = l->rungs + height;
  /* Scouts go first on a new rung, so that the others can stop at the peaks that they find. */
  const size_t scouts = level->found.count == 0 ? min_size(count, 2) : 0;
  climb_together(r, l, scouts, wave);
  climb_together(r, l, count - scouts, wave + scouts);
  size_t recurred = 0;
  for (const climber *c = wave; c < wave + count; c++)
    recurred += (height == l->top || !c->is_new) &&
                c->top.score >= (1 - SAME_HEIGHT) * peaks_best(&level->found);
  if (height == l->top && height < l->plan->quick_rungs)
    check_contenders(r, level);
  promote(l, height, count, wave);
  return recurred;
}

size_t climb_wave(run *r, ladder *l, size_t count, climber *wave) {
  size_t recurred = 0;
  for (size_t height = l->lowest; height <= l->top; height++)
    recurred += climb_rung(r, l, height, gather(height, count, wave), wave);
  while (l->lowest < l->top && l->plan->engines[l->lowest + 1] != AUCTIONS &&
         OVERFITTED * peaks_best(&l->rungs[l->lowest].found) > peaks_best(top_peaks(l)))
    l->lowest++;
  return recurred;
}
