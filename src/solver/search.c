#include "solver/search.h"

#include "core/util.h"
#include "linalg/dense.h"
#include "solver/anneal.h"
#include "solver/new_axes.h"
#include "solver/noise.h"
#include "solver/plans.h"
#include "solver/starts.h"

enum {
  WAVE = 8,
  SCOUTS = 2,
  CHAINS = 2,
  SUBSAMPLES = 3,
  LADDER_RUNGS = 6,
  MAX_RUNGS = SUBSAMPLES + LADDER_RUNGS + 1
};

/* Each subsample is three times the last, in points a side. A ladder goes on in the same way from
 * a third of the larger sample downward. */
enum { FIRST_SUBSAMPLE = 160, FEW_POINTS = 400, LANDING_STEPS = 40 };

/* Shares of the best score. A peak within RIVAL of it shows that the cost is rough, and one within
 * PARENT is worth varying. An exact ascent goes on while it may come within CONTENDER, which is
 * wider on a subsample. Finalists must be as close as their scores are reliable. */
static const double RIVAL = 0.05, PARENT = 0.03, CONTENDER = 0.003, SAMPLED_CONTENDER = 0.03;
static const double LARGE_FINALIST = 0.004, ESTIMATED_FINALIST = 0.015;
/* A better peak must gain this share, and a subsample's own must gain the second to count as new.
 */
static const double IMPROVEMENT = 1e-3, SAMPLED_IMPROVEMENT = 2e-2;
/* A subsample is fitting its own noise if the truth is below this share of its best score. */
static const double OVERFITTED = 0.8;
/* The shares of the starts that climb the exact cost alone. On a line that is only a sort. */
static const double SHARP_ON_LINE = 0.6, SHARP_IF_THOROUGH = 0.25;

/* Climbs on all points aim closer than those on subsamples. */
static const climb_settings TOP_CLIMB = {
    .eta_fraction = 0.1, .tolerance = 3e-4, .max_passes = 4, .max_steps = 24, .exact_steps = 30};
static const climb_settings SAMPLED_CLIMB = {
    .eta_fraction = 0.15, .tolerance = 1e-3, .max_passes = 4, .max_steps = 24, .exact_steps = 30};
static const climb_settings LADDER_CLIMB = {.tolerance = 3e-4, .plan_error = RUNG_PLAN_ERROR};

/* After annealing on large samples, where only the better chain is worth an exact plan. */
static const climb_settings LARGE_LANDING = {
    .eta_fraction = 0.03, .tolerance = 1e-2, .max_passes = 1, .max_steps = 8};

/* One size of subsample. */
typedef struct {
  samples data;
  peak_list found;
} rung;

typedef struct {
  summit top;
  size_t height; /* the rung that it climbs next; past the top once it has dropped out */
  work_counts counts;
} climber;

struct search {
  const options *opt;
  const double *given;
  start_maker maker;
  rung rungs[MAX_RUNGS];
  size_t first, top, height; /* the rungs in use, and the one being climbed */
  size_t last_cheap;         /* the highest rung on which exact transport is quick */
  climber wave[WAVE];
  bool thorough, exact_top; /* the latter if promoted peaks climb the exact cost on all points */
  bool ladder;
  effort level;
  search_record record;
  size_t finalists, rounds;
  size_t batch;  /* the first of the climbers that are under way */
  double target; /* the cost that annealing must beat */
  work_counts *counts;
};

static void add_rung(search *s, samples data, double noise) {
  s->rungs[s->top++] = (rung){data, {.d = data.d, .k = s->opt->k, .noise = noise}};
}

static void build_rungs(run *r, search *s, const samples *data) {
  random_stream stream = random_open(s->opt->seed, 5);
  const size_t largest = max_size(data->n, data->m);
  for (size_t size = FIRST_SUBSAMPLE; 2 * largest > 5 * size && s->top < SUBSAMPLES; size *= 3)
    add_rung(s, subsample(r, data, size, &stream), SAMPLED_IMPROVEMENT);
  size_t part = 1;
  for (size_t rungs = 0; s->ladder && rungs < LADDER_RUNGS; rungs++)
    part *= largest / part / 3 > LADDER_POINTS ? 3 : 1;
  for (; part > 1; part /= 3)
    add_rung(s, subsample(r, data, largest / part, &stream), SAMPLED_IMPROVEMENT);
  add_rung(s, *data, IMPROVEMENT);
  s->top--;
}

search *search_create(run *r, const samples *data, const options *opt, const double *given,
                      work_counts *counts) {
  search *s = NEW(r, 1, search);
  s->opt = opt;
  s->given = given;
  s->record.k = opt->k;
  s->counts = counts;
  s->ladder = needs_ladder(data, opt);
  s->exact_top = s->ladder || prefers_exact(data, opt);
  build_rungs(r, s, data);
  for (size_t c = 0; c < WAVE; c++)
    s->wave[c].top = summit_create(r, data->d, opt->k);
  s->last_cheap = min_size(s->top, SUBSAMPLES - 1);
  s->maker = start_maker_create(r, &s->rungs[s->last_cheap].data, opt->k, opt->seed);
  return s;
}

bool search_sees_noise(run *r, const search *s, double cost) {
  if (s->top == 0)
    return false;
  const rung *lower = s->rungs + s->top - 1;
  return is_sampling_noise(r, &s->rungs[s->top].data, s->opt, cost, &lower->data,
                           peaks_best(&lower->found));
}

bool search_climbs_exactly(const search *s) {
  return s->exact_top;
}

/* The ladder's top is left to the finalists, which keep the scores of the rung below. */
static void ladder_task(run *r, size_t index, void *context) {
  search *s = context;
  const rung *level = s->rungs + s->height;
  climber *c = s->wave + s->batch + index;
  climb_settings settings = LADDER_CLIMB;
  settings.k = s->opt->k;
  settings.known = &level->found;
  settings.exact_steps = steps_on_rung(&level->data);
  c->top.sharp = true;
  c->top.checked = false;
  c->counts = s->height < s->top ? climb(r, &level->data, settings, &c->top) : (work_counts){0};
}

static void climb_task(run *r, size_t index, void *context) {
  search *s = context;
  const rung *level = s->rungs + s->height;
  const bool top = s->height == s->top, cheap = s->height <= s->last_cheap || s->opt->k == 1;
  climb_settings settings = top ? TOP_CLIMB : SAMPLED_CLIMB;
  settings.k = s->opt->k;
  settings.cells = s->opt->cells;
  settings.exact = top && cheap && (s->thorough || s->top == 0 || s->opt->k == 1);
  settings.exact_steps *= cheap || (top && s->exact_top);
  /* Few points make a rough cost, whose peaks are worth climbing again, and quick to climb. */
  settings.known = top && point_count(&level->data) <= FEW_POINTS ? NULL : &level->found;
  if (level->found.count > 0 && level->found.peaks[0].top.checked)
    settings.target = (1 - (top ? CONTENDER : SAMPLED_CONTENDER)) * peaks_best(&level->found);
  climber *c = s->wave + s->batch + index;
  c->counts = climb(r, &s->rungs[s->height].data, settings, &c->top);
}

static void account(search *s, const samples *data, work_counts counts) {
  s->counts->gradients += counts.gradients;
  s->counts->sweeps += counts.sweeps;
  s->record.work += work_of_counts(data, s->opt->k, counts);
}

/* Those whose turn it is climb, and go on to the next rung if they are new and competitive. */
static void climb_rung(run *r, search *s) {
  rung *level = s->rungs + s->height;
  const bool laddered = s->ladder && s->height > s->last_cheap;
  size_t count = 0;
  for (size_t c = 0; c < WAVE; c++)
    if (s->wave[c].height == s->height) {
      const climber due = s->wave[c];
      s->wave[c] = s->wave[count];
      s->wave[count++] = due;
    }
  /* Scouts go first on a new rung, so that the others can stop at the peaks that they find. */
  for (size_t end = level->found.count == 0 ? min_size(count, SCOUTS) : count, begin = 0;
       begin < count; begin = end, end = count) {
    s->batch = begin;
    run_tasks(r, end - begin, laddered ? ladder_task : climb_task, s);
    for (climber *c = s->wave + begin; c < s->wave + end; c++) {
      account(s, &level->data, c->counts);
      if (c->top.score >= 0)
        peaks_add(r, &level->found, &c->top);
    }
  }
  const promotion rule = promotion_from(&level->data, laddered);
  for (climber *c = s->wave; c < s->wave + count; c++) {
    const summit *promoted = s->height < s->top ? peaks_take(&level->found, rule) : NULL;
    c->height = promoted != NULL ? s->height + 1 : MAX_RUNGS;
    if (promoted != NULL)
      summit_copy(level->data.d, s->opt->k, promoted, &c->top);
    c->top.sharp |= c->height == s->top && s->exact_top;
  }
}

/* One of the few best peaks, most often the very best. */
static const double *choose_parent(search *s) {
  const peak_list *found = &s->rungs[s->top].found;
  const double choices = (double)min_size(peaks_within(found, PARENT), 4);
  return found->peaks[(size_t)(square(random_uniform(&s->maker.stream)) * choices)].top.basis;
}

static void place_start(run *r, search *s, climber *c) {
  const size_t index = s->record.starts++ - (s->given != NULL);
  c->height = s->first;
  const double sharp_share = s->opt->k == 1 ? SHARP_ON_LINE : s->thorough ? SHARP_IF_THOROUGH : 0;
  c->top.sharp = random_uniform(&s->maker.stream) < sharp_share && index > 1;
  if (s->given != NULL && s->record.starts == 1) {
    copy_doubles(c->top.basis, s->given, s->maker.data->d * s->opt->k);
    c->height = s->top;
  } else if (s->record.starts <= WAVE) {
    fresh_start(r, &s->maker, index, c->top.basis);
  } else if (index % 2 == 0) {
    fresh_start(r, &s->maker, index / 2 + WAVE, c->top.basis);
  } else {
    varied_start(r, &s->maker, choose_parent(s), c->top.basis);
    /* A subsample would lead it back to the subsample's own peak. */
    c->height = s->thorough ? s->last_cheap : s->first;
  }
}

static void climb_wave(run *r, search *s) {
  const peak_list *best = &s->rungs[s->top].found;
  const double before = peaks_best(best);
  for (s->height = s->first; s->height <= s->top; s->height++)
    climb_rung(r, s);
  while (s->first < s->last_cheap &&
         OVERFITTED * peaks_best(&s->rungs[s->first].found) > peaks_best(best))
    s->first++;
  if (peaks_best(best) > (1 + IMPROVEMENT) * before)
    s->record.improved_at = s->record.starts;
  s->record.rivals = peaks_within(best, RIVAL);
  run_report(r, "search: %.0f starts, %.0f peaks, the best at about %.6g ",
             (double)s->record.starts, (double)best->count,
             peaks_best(best) * square(s->opt->unit));
}

void search_wave(run *r, search *s) {
  for (climber *c = s->wave; c < s->wave + WAVE; c++) {
    c->height = MAX_RUNGS;
    if (s->opt->starts == 0 || s->record.starts < s->opt->starts)
      place_start(r, s, c);
  }
  climb_wave(r, s);
}

/* Starts from the best peak, with each of its two weakest axes replaced by each of two new ones. */
static void swap_axes(run *r, search *s) {
  const size_t mark = memory_mark(r), d = s->maker.data->d, k = s->opt->k;
  const double *parent = s->rungs[s->top].found.peaks[0].top.basis;
  const peak_list *axes = find_new_axes(r, &s->maker, parent, s->counts);
  for (size_t at = 0; at < WAVE; at++) {
    climber *c = s->wave + at;
    c->height = at < 2 * min_size(axes->count, 2) ? s->last_cheap : MAX_RUNGS;
    if (c->height == MAX_RUNGS)
      continue;
    s->record.starts++;
    c->top.sharp = false;
    copy_doubles(c->top.basis, parent, d * k);
    copy_doubles(c->top.basis + (k - 1 - at % 2) * d, axes->peaks[at / 2].top.basis, d);
    orthonormalise(r, d, k, c->top.basis);
  }
  memory_release(r, mark);
  climb_wave(r, s);
}

static bool searched_enough(const search *s) {
  return s->opt->starts > 0 ? s->record.starts >= s->opt->starts
                            : has_searched_enough(s->level, s->record);
}

/* Estimates are good enough to rank peaks only where the cost is smooth, so they are replaced. */
static void become_thorough(run *r, search *s) {
  peak_list *found = &s->rungs[s->top].found;
  s->thorough = true;
  if (s->top == 0 || s->top > s->last_cheap || s->opt->k == 1)
    return;
  for (size_t c = 0; c < WAVE; c++) {
    s->wave[c].height = c < found->count ? s->top : MAX_RUNGS;
    if (c < found->count)
      summit_copy(found->d, found->k, &found->peaks[c].top, &s->wave[c].top);
  }
  const summit solved = summit_create(r, found->d, found->k);
  copy_doubles(solved.basis, found->peaks[0].top.basis, found->d * found->k);
  found->count = 0;
  s->height = s->top;
  climb_rung(r, s);
  peaks_mark_taken(r, found, &solved);
}

void search_further(run *r, search *s, double cost, double gap) {
  const rung *top = s->rungs + s->top;
  s->record.within_gap = peaks_within(&top->found, gap);
  s->level =
      effort_for(&top->data, gap, fabs(peaks_best(&top->found) / cost - 1), s->record.rivals);
  if (s->opt->starts > (size_t)2 * WAVE)
    s->level = EFFORT_THOROUGH;
  if (s->level == EFFORT_THOROUGH)
    become_thorough(r, s);
  const bool swaps = s->thorough && s->opt->k > 1 && s->opt->starts == 0;
  while (swaps && s->record.improved_at == s->record.starts && !run_out_of_time(r))
    swap_axes(r, s);
  while (!searched_enough(s) && !run_out_of_time(r))
    search_wave(r, s);
}

const summit *search_take_finalist(search *s) {
  /* On large data each finalist is dear, and the cost is smooth, so scores are good. */
  const bool large = s->top > s->last_cheap;
  if (s->finalists >= most_finalists(s->level, &s->rungs[s->top].data, s->opt->k))
    return NULL;
  const double margin = large ? LARGE_FINALIST : s->thorough ? CONTENDER : ESTIMATED_FINALIST;
  const promotion rule =
      s->ladder ? promotion_from(&s->rungs[s->top - 1].data, true) : (promotion){.margin = margin};
  const summit *taken = peaks_take(&s->rungs[s->top].found, rule);
  s->finalists += taken != NULL;
  return taken;
}

static void anneal_task(run *r, size_t index, void *context) {
  search *s = context;
  const samples *data = &s->rungs[s->top].data;
  climber *c = s->wave + index;
  random_stream stream = random_open(s->opt->seed, 100 + CHAINS * s->rounds + index);
  const anneal_settings walk =
      s->opt->in_noise ? chain_in_noise(data, s->opt->k, index)
                       : annealing_chain(s->opt->k, s->opt->cells, CHAINS * s->rounds + index);
  const work_counts walked = anneal(r, data, walk, &stream, c->top.basis);
  const climb_settings landing = {
      .tolerance = s->opt->tolerance, .exact_steps = LANDING_STEPS, .target = s->target};
  climb_settings settings = s->top > s->last_cheap ? LARGE_LANDING : landing;
  settings.k = s->opt->k;
  settings.cells = s->opt->cells;
  c->top.sharp = true;
  c->counts = climb(r, data, settings, &c->top);
  c->counts.gradients += walked.gradients;
  c->counts.sweeps += walked.sweeps;
}

const summit *search_anneal_from(run *r, search *s, const double *start) {
  const samples *data = &s->rungs[s->top].data;
  for (climber *c = s->wave; c < s->wave + CHAINS; c++)
    copy_doubles(c->top.basis, start, data->d * s->opt->k);
  run_tasks(r, CHAINS, anneal_task, s);
  const summit *found = &s->wave[0].top;
  for (const climber *c = s->wave; c < s->wave + CHAINS; c++) {
    account(s, data, c->counts);
    found = c->top.score > found->score ? &c->top : found;
  }
  run_report(r, "annealing: reached %.8g", found->score * square(s->opt->unit));
  return found;
}

const summit *search_by_annealing(run *r, search *s, const double *best, double cost, double gap,
                                  anneal_record record) {
  if (s->top > s->last_cheap || run_out_of_time(r) ||
      !is_worth_annealing(s->level, s->record, gap, record))
    return NULL;
  s->target = cost;
  s->rounds = record.rounds;
  return search_anneal_from(r, s, best);
}
