#include "solver/search.h"

#include "core/util.h"
#include "solver/bound.h"
#include "solver/constants.h"
#include "solver/ladder.h"
#include "solver/starts.h"

typedef enum {
  FRESH,   /* from the data alone */
  ROUNDED, /* drawn from the relaxation */
  COLUMN,  /* along the columns whose shapes differ most */
  WALKED,  /* the end of a noisy walk from the best peak */
  SWAPPED  /* the best peak with one axis replaced */
} start_kind;

enum { LARGEST_WAVE = 8 };

typedef struct {
  size_t count;
  start_kind kinds[LARGEST_WAVE];
  bool sharp[LARGEST_WAVE]; /* climbed without smoothing, which hides narrow peaks */
} wave;

/* Starts are cheap where there is a subsample to try them on. The longest climb goes first, so that
 * the others fill the remaining threads. */
static const wave OPENING = {.count = 4}, SAMPLED_OPENING = {.count = LARGEST_WAVE};
static const wave ROUNDING = {4, {ROUNDED, ROUNDED, COLUMN, SWAPPED}, {false}};
static const wave VARYING[] = {{4, {WALKED, COLUMN, ROUNDED, SWAPPED}, {[1] = true}},
                               {4, {WALKED, SWAPPED, FRESH, ROUNDED}, {[1] = true}}};

typedef struct {
  const options *opt;
  const double *given;
  ladder *ladder;
  start_maker maker;
  const relaxation *relaxed; /* NULL until there is a bound */
  climber climbers[LARGEST_WAVE];
  size_t starts;
  /* Since the best score last rose to `record`, each start after the opening has added 1 to the
   * evidence that no peak is higher. One that reached that height again has added 2. */
  size_t evidence;
  double record;
} searcher;

static searcher searcher_create(run *r, contest *c, const double *given) {
  searcher s = {c->opt, given, ladder_create(r, c->data, c->opt, c->plan, &c->counts), .starts = 0};
  s.maker = start_maker_create(r, &s.ladder->rungs[0].data, c->opt->k, c->opt->seed);
  for (size_t at = 0; at < LARGEST_WAVE; at++)
    s.climbers[at].top = summit_create(r, c->data->d, c->opt->k);
  return s;
}

/* A small subsample would lead a start that is near a peak away from it. */
static size_t near_height(const searcher *s) {
  return max_size(s->ladder->lowest, s->ladder->plan->quick_rungs - 1);
}

static void place_start(run *r, searcher *s, start_kind kind, bool sharp, climber *c) {
  const size_t size = s->maker.data->d * s->opt->k, number = s->starts++;
  const double *best = top_peaks(s->ladder)->peaks[0].top.basis;
  c->height = !sharp && (kind == FRESH || kind == SWAPPED) ? s->ladder->lowest : near_height(s);
  c->walk = kind == WALKED ? number : 0;
  c->sharp = sharp;
  if (number == 0 && s->given != NULL) {
    copy_doubles(c->top.basis, s->given, size);
    c->height = s->ladder->top;
  } else if (kind == FRESH || (kind == ROUNDED && s->relaxed == NULL)) {
    fresh_start(r, &s->maker, c->top.basis);
  } else if (kind == ROUNDED) {
    relaxation_draw(r, s->relaxed, &s->maker.stream, c->top.basis);
  } else if (kind == COLUMN) {
    const samples *data = &s->ladder->rungs[c->height].data;
    const double least_cost = column_start(r, &s->maker, data, best, c->top.basis);
    c->sharp |= least_cost > PROMISING_START * peaks_best(top_peaks(s->ladder));
  } else if (kind == SWAPPED) {
    swapped_start(r, &s->maker, best, c->top.basis);
  } else {
    copy_doubles(c->top.basis, best, size);
  }
}

static void send_wave(run *r, searcher *s, wave w) {
  const size_t count = s->opt->starts > 0 ? min_size(w.count, s->opt->starts - s->starts) : w.count;
  for (size_t at = 0; at < count; at++)
    place_start(r, s, w.kinds[at], w.sharp[at], s->climbers + at);
  const size_t recurred = climb_wave(r, s->ladder, count, s->climbers);
  const peak_list *found = top_peaks(s->ladder);
  const bool rose = peaks_best(found) > (1 + SAME_HEIGHT) * s->record;
  s->evidence = (rose ? 0 : s->evidence + count) + (s->record > 0 ? recurred : 0);
  s->record = rose ? peaks_best(found) : s->record;
  run_report(r, "search: %.0f starts, %.0f peaks, the best at about %.6g", (double)s->starts,
             (double)found->count, peaks_best(found) * square(s->opt->unit));
}

/* The stopping rule. The gap is the most that a better peak could add, and the chance that there is
 * one falls as the best recurs, so each doubling of the gap asks for the same further evidence. */
static bool has_searched_enough(const run *r, const searcher *s, double gap) {
  if (s->opt->starts > 0 || run_out_of_time(r))
    return s->starts >= s->opt->starts || run_out_of_time(r);
  const size_t factor = s->opt->k == 1 ? EVIDENCE_ON_LINE : 1;
  const size_t most = within_budget(factor * SEARCH_BUDGET, &s->ladder->rungs[near_height(s)].data,
                                    VARYING->count, factor * MOST_EVIDENCE);
  const double needed = (double)factor * EVIDENCE_PER_DOUBLING * log2(larger(gap / SAFE_GAP, 1));
  /* In noise the record can go on creeping up. */
  return (double)s->evidence >= smaller(needed, (double)most) || s->starts >= 4 * most;
}

static void search_on(run *r, searcher *s, double gap) {
  for (size_t turn = 0; !has_searched_enough(r, s, gap); turn++)
    send_wave(r, s, VARYING[turn % 2]);
}

/* An exact cost that a climb has seen on all points is never given up. */
static void keep_if_higher(run *r, const searcher *s, contest *c, const summit *top) {
  const bool whole = c->plan->sizes[s->ladder->top] == 0;
  if (whole && is_checked(top) && top->score > c->best.best_cost)
    reconsider(r, c, top->basis);
}

/* Solves the best peaks within a relative `margin` of the best, if they have not been solved. */
static void enter_finalists(run *r, const searcher *s, contest *c, size_t most, double margin) {
  for (size_t taken = 0; taken < most; taken++) {
    const summit *next = peaks_take(top_peaks(s->ladder), margin);
    if (next == NULL)
      return;
    enter(r, c, next->basis);
    keep_if_higher(r, s, c, next);
  }
}

static void search_further(run *r, searcher *s, contest *c) {
  if (gap_of(c) > ROUNDED_GAP && !has_searched_enough(r, s, INFINITY))
    send_wave(r, s, ROUNDING);
  search_on(r, s, gap_of(c));
  enter_finalists(r, s, c, !top_peaks(s->ladder)->peaks[0].taken, 0);
  /* Peaks may rank otherwise than their scores, so many starts also buy more finalists. */
  enter_finalists(r, s, c, c->opt->starts / STARTS_PER_FINALIST, 1);
  keep_if_higher(r, s, c, &top_peaks(s->ladder)->peaks[0].top);
}

void search(run *r, contest *c, const double *given) {
  searcher s = searcher_create(r, c, given);
  send_wave(r, &s, s.ladder->top > 0 ? SAMPLED_OPENING : OPENING);
  /* If every subsample overfits, the gap will be wide. Large samples are dear to solve twice. */
  if (near_height(&s) >= c->plan->quick_rungs)
    search_on(r, &s, INFINITY);
  enter_finalists(r, &s, c, 2, SAME_HEIGHT);
  if (given != NULL)
    reconsider(r, c, given);

  relaxation *relaxed = relax_from_best(r, c);
  lower_bound(r, c, relaxed);
  s.relaxed = relaxed;
  const double bounded_cost = c->best.best_cost;
  /* Where even the top rung is a subsample that overfits, its other peaks are no better. */
  if (c->opt->starts > 0 || OVERFITTED * s.record < bounded_cost)
    search_further(r, &s, c);

  polish_winner(r, c);
  if (c->opt->bounded && c->best.best_cost > bounded_cost)
    relax_from_best(r, c);
  c->out_of_time |= run_out_of_time(r);
}
