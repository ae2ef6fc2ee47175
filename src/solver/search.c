#include "solver/search.h"

#include "core/util.h"
#include "solver/peaks.h"
#include "solver/starts.h"

enum { WAVE = 8, SUBSAMPLES = 3, MAX_RUNGS = SUBSAMPLES + 1, MAX_FINALISTS = 6 };

/* Each subsample is three times the last, in points a side. */
enum { FIRST_SUBSAMPLE = 160, MAX_STARTS = 256, FINALIST_POINTS = 60000, NEARBY_STEPS = 100 };
/* Bounds this far apart, as a share of the cost, always or never call for a thorough search. */
static const double WIDE_GAP = 0.1, NARROW_GAP = 1e-3;
/* In multiply-adds: what a light and a thorough search spend anyway, and the most for either. */
static const double LIGHT_WORK = 2e8, THOROUGH_WORK = 3e9, MAX_WORK = 6e10;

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
  bool thorough;
  size_t starts, improved_at, finalists;
  double work;
  work_counts *counts;
};

search *search_create(run *r, const samples *data, const options *opt, const double *given,
                      work_counts *counts) {
  search *s = NEW(r, 1, search);
  s->opt = opt;
  s->given = given;
  s->counts = counts;
  random_stream stream = random_open(opt->seed, 5);
  const size_t largest = max_size(data->n, data->m);
  for (size_t size = FIRST_SUBSAMPLE;; s->top++, size *= 3) {
    const bool whole = 2 * largest <= 5 * size || s->top == SUBSAMPLES;
    s->rungs[s->top].data = whole ? *data : subsample(r, data, size, &stream);
    s->rungs[s->top].found = (peak_list){.d = data->d, .k = opt->k, .noise = whole ? 1e-3 : 2e-2};
    if (whole)
      break;
  }
  for (size_t c = 0; c < WAVE; c++)
    s->wave[c].top = summit_create(r, data->d, opt->k);
  s->last_cheap = min_size(s->top, SUBSAMPLES - 1);
  s->maker = start_maker_create(r, &s->rungs[s->last_cheap].data, opt->k, opt->seed);
  return s;
}

static void climb_task(run *r, size_t index, void *context) {
  search *s = context;
  const bool top = s->height == s->top, cheap = s->height <= s->last_cheap || s->opt->k == 1;
  const climb_settings settings = {.k = s->opt->k,
                                   .cells = s->opt->cells,
                                   .eta_fraction = top ? 0.1 : 0.15,
                                   .tolerance = top ? 3e-4 : 1e-3,
                                   .max_passes = 4,
                                   .max_steps = 24,
                                   .exact = top && cheap &&
                                            (s->thorough || s->top == 0 || s->opt->k == 1),
                                   .exact_steps = cheap ? 30 : 0};
  climber *c = s->wave + index;
  c->counts = climb(r, &s->rungs[s->height].data, settings, &c->top);
}

/* Work is counted, and not timed, so that the result does not depend on the machine. */
static void account(search *s, const samples *data, work_counts counts) {
  const double pairs = smaller((double)data->n * (double)data->m, 1.6e7),
               points = (double)point_count(data);
  s->counts->gradients += counts.gradients;
  s->counts->sweeps += counts.sweeps;
  const double k = (double)s->opt->k, exact_work = points * (k > 1 ? 1e4 * k : 1e3);
  s->work += (counts.sweeps + 5 * (counts.gradients - counts.exact)) * (pairs + 200 * points) +
             counts.exact * exact_work + counts.gradients * 2 * points * (double)data->d * k;
}

/* Those whose turn it is climb, and go on to the next rung if they are new and competitive. */
static void climb_rung(run *r, search *s) {
  rung *level = s->rungs + s->height;
  size_t count = 0;
  for (size_t c = 0; c < WAVE; c++)
    if (s->wave[c].height == s->height) {
      const climber due = s->wave[c];
      s->wave[c] = s->wave[count];
      s->wave[count++] = due;
    }
  run_tasks(r, count, climb_task, s);
  for (climber *c = s->wave; c < s->wave + count; c++) {
    account(s, &level->data, c->counts);
    peaks_add(r, &level->found, &c->top);
  }
  /* A score's sampling error shrinks as the root of the size. */
  const double margin = 2.5 / sqrt((double)point_count(&level->data));
  for (climber *c = s->wave; c < s->wave + count; c++) {
    const summit *promoted = s->height < s->top ? peaks_take(&level->found, margin) : NULL;
    c->height = promoted != NULL ? s->height + 1 : MAX_RUNGS;
    if (promoted != NULL)
      summit_copy(level->data.d, s->opt->k, promoted, &c->top);
  }
}

/* One of the few best peaks, most often the very best. */
static const double *choose_parent(search *s) {
  const peak_list *found = &s->rungs[s->top].found;
  const double choices = (double)min_size(peaks_within(found, 0.03), 4);
  return found->peaks[(size_t)(square(random_uniform(&s->maker.stream)) * choices)].top.basis;
}

static void place_start(run *r, search *s, climber *c) {
  const size_t index = s->starts++ - (s->given != NULL);
  c->height = s->first;
  /* In one dimension, exact transport is only a sort. */
  const double sharp_share = s->opt->k == 1 ? 0.6 : s->thorough ? 0.25 : 0;
  c->top.sharp = random_uniform(&s->maker.stream) < sharp_share && index > 1;
  if (s->given != NULL && s->starts == 1) {
    copy_doubles(c->top.basis, s->given, s->maker.data->d * s->opt->k);
    c->height = s->top;
  } else if (s->starts <= WAVE) {
    fresh_start(r, &s->maker, index, c->top.basis);
  } else if (index % 2 == 0) {
    fresh_start(r, &s->maker, index / 2 + WAVE, c->top.basis);
  } else {
    varied_start(r, &s->maker, choose_parent(s), c->top.basis);
    /* A subsample would lead it back to the subsample's own peak. */
    c->height = s->thorough ? s->last_cheap : s->first;
  }
}

void search_wave(run *r, search *s) {
  const peak_list *best = &s->rungs[s->top].found;
  const double before = peaks_best(best);
  for (climber *c = s->wave; c < s->wave + WAVE; c++) {
    c->height = MAX_RUNGS;
    if (s->opt->starts == 0 || s->starts < s->opt->starts)
      place_start(r, s, c);
  }
  for (s->height = s->first; s->height <= s->top; s->height++)
    climb_rung(r, s);
  /* A subsample whose best score is far above the truth is fitting its own noise. */
  while (s->first < s->last_cheap && 0.8 * peaks_best(&s->rungs[s->first].found) > peaks_best(best))
    s->first++;
  if (peaks_best(best) > (1 + 1e-3) * before)
    s->improved_at = s->starts;
  run_report(r, "search: %.0f starts, %.0f peaks, the best at about %.6g ", (double)s->starts,
             (double)best->count, peaks_best(best) * square(s->opt->unit));
}

static bool searched_enough(const search *s) {
  if (s->opt->starts > 0)
    return s->starts >= s->opt->starts;
  const double rivals = (double)peaks_within(&s->rungs[s->top].found, 0.1);
  const double patience = s->thorough ? 16 + 6 * rivals : 4 * rivals;
  const bool cheap = s->work < (s->thorough ? THOROUGH_WORK : LIGHT_WORK);
  return ((double)(s->starts - s->improved_at) >= patience && !cheap) || s->starts >= MAX_STARTS ||
         s->work > MAX_WORK;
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

/* Each further axis multiplies the peaks, and poor estimates cannot rank them. */
static bool calls_for_thoroughness(const search *s, double cost, double gap) {
  const bool misjudged = fabs(peaks_best(&s->rungs[s->top].found) - cost) > 0.015 * cost;
  return gap > (misjudged || s->opt->k > 2 ? NARROW_GAP : WIDE_GAP) ||
         s->opt->starts > (size_t)2 * WAVE;
}

void search_further(run *r, search *s, double cost, double gap) {
  if (calls_for_thoroughness(s, cost, gap))
    become_thorough(r, s);
  while (!searched_enough(s) && !run_out_of_time(r))
    search_wave(r, s);
}

const summit *search_take_finalist(search *s) {
  /* On large data each finalist is dear, and the cost is smooth, so scores are good. */
  const bool large = s->top > s->last_cheap;
  const size_t affordable = FINALIST_POINTS / point_count(&s->rungs[s->top].data);
  if (s->finalists++ >= min_size(max_size(affordable, 2), MAX_FINALISTS))
    return NULL;
  return peaks_take(&s->rungs[s->top].found, large ? 0.004 : 0.015);
}

static void nearby_task(run *r, size_t index, void *context) {
  search *s = context;
  const climb_settings settings = {.k = s->opt->k,
                                   .cells = s->opt->cells,
                                   .tolerance = s->opt->tolerance,
                                   .exact_steps = NEARBY_STEPS};
  s->wave[index].counts = climb(r, &s->rungs[s->top].data, settings, &s->wave[index].top);
}

const summit *search_nearby(run *r, search *s, const double *best) {
  const rung *level = s->rungs + s->top;
  const bool rough = s->thorough && s->top == s->last_cheap && level->found.count > 1;
  if (!rough || s->work > 2 * MAX_WORK || run_out_of_time(r))
    return NULL;
  for (climber *c = s->wave; c < s->wave + WAVE; c++) {
    tilted_start(r, &s->maker, best, 0.25, c->top.basis);
    c->top.sharp = true;
  }
  run_tasks(r, WAVE, nearby_task, s);
  const summit *found = &s->wave[0].top;
  for (const climber *c = s->wave; c < s->wave + WAVE; c++) {
    account(s, &level->data, c->counts);
    found = c->top.score > found->score ? &c->top : found;
  }
  return found;
}
