#include "r_call.h"

#include "core/sort.h"

#include <R_ext/Utils.h>

#include "core/processors.h"
#include "core/util.h"
#include "kernel/kernel.h"

enum { MAX_RESULT_ENTRIES = 24 };
static const double THREADED_WORK = 1e6;

SEXP list_get(SEXP list, const char *name) {
  SEXP names = Rf_getAttrib(list, R_NamesSymbol);
  for (R_xlen_t i = 0; i < Rf_xlength(names); i++)
    if (strcmp(CHAR(STRING_ELT(names, i)), name) == 0)
      return VECTOR_ELT(list, i);
  return R_NilValue;
}

double list_number(SEXP list, const char *name) {
  SEXP value = list_get(list, name);
  return Rf_isNull(value) ? NAN : Rf_asReal(value);
}

size_t list_count(SEXP list, const char *name) {
  const double value = list_number(list, name);
  return value > 0 ? (size_t)smaller(value, (double)(SIZE_MAX / 4)) : 0;
}

static SEXP list_vector(SEXP list, const char *name, int type, size_t count) {
  SEXP value = list_get(list, name);
  if (TYPEOF(value) != type || (size_t)Rf_xlength(value) != count)
    Rf_error("`%s` has the wrong type or length", name);
  return value;
}

size_t list_length(SEXP list, const char *name) {
  return (size_t)Rf_xlength(list_get(list, name));
}

const double *list_doubles(SEXP list, const char *name, size_t count) {
  return REAL_RO(list_vector(list, name, REALSXP, count));
}

const uint32_t *list_words(SEXP list, const char *name, size_t count) {
  return (const uint32_t *)INTEGER_RO(list_vector(list, name, INTSXP, count));
}

const uint32_t *list_indices(SEXP list, const char *name, size_t count, size_t end) {
  const uint32_t *indices = list_words(list, name, count);
  for (size_t at = 0; at < count; at++)
    if (indices[at] >= end)
      Rf_error("`%s` is out of range", name);
  return indices;
}

SEXP result_create(void) {
  SEXP result = PROTECT(Rf_allocVector(VECSXP, MAX_RESULT_ENTRIES));
  Rf_setAttrib(result, R_NamesSymbol, PROTECT(Rf_allocVector(STRSXP, MAX_RESULT_ENTRIES)));
  UNPROTECT(2);
  return result;
}

static SEXP result_add(SEXP result, const char *name, SEXPTYPE type, size_t count) {
  R_xlen_t slot = 0;
  while (!Rf_isNull(VECTOR_ELT(result, slot)))
    slot++;
  SEXP label = PROTECT(Rf_mkChar(name));
  SET_STRING_ELT(Rf_getAttrib(result, R_NamesSymbol), slot, label);
  UNPROTECT(1);
  return SET_VECTOR_ELT(result, slot, Rf_allocVector(type, (R_xlen_t)count));
}

double *result_doubles(SEXP result, const char *name, size_t count) {
  double *values = REAL(result_add(result, name, REALSXP, count));
  return count > 0 ? memset(values, 0, count * sizeof(double)) : values;
}

int *result_integers(SEXP result, const char *name, size_t count) {
  int *values = INTEGER(result_add(result, name, INTSXP, count));
  return count > 0 ? memset(values, 0, count * sizeof(int)) : values;
}

static SEXP add_matrix(SEXP result, const char *name, SEXPTYPE type, size_t rows, size_t columns) {
  SEXP matrix = result_add(result, name, type, rows * columns);
  SEXP shape = PROTECT(Rf_allocVector(INTSXP, 2));
  INTEGER(shape)[0] = (int)rows;
  INTEGER(shape)[1] = (int)columns;
  Rf_setAttrib(matrix, R_DimSymbol, shape);
  UNPROTECT(1);
  return matrix;
}

double *result_matrix(SEXP result, const char *name, size_t rows, size_t columns) {
  return REAL(add_matrix(result, name, REALSXP, rows, columns));
}

uint8_t *result_bytes(SEXP result, const char *name, size_t rows, size_t columns) {
  return RAW(add_matrix(result, name, RAWSXP, rows, columns));
}

certificate result_certificate(SEXP result, size_t n, size_t m, size_t d, size_t k) {
  certificate answer = {.axis_cost = result_doubles(result, "axis_cost", k)};
  answer.origin = result_doubles(result, "origin", d);
  answer.centre = result_doubles(result, "centre", d);
  answer.spread = result_doubles(result, "spread", d);
  answer.scores[0] = result_doubles(result, "scores_x", n * k);
  answer.scores[1] = result_doubles(result, "scores_y", m * k);
  answer.potential[0] = result_doubles(result, "potentials_x", n);
  answer.potential[1] = result_doubles(result, "potentials_y", m);
  return answer;
}

void result_numbers(SEXP result, const char *name, size_t count, const void *values) {
  double *to = result_doubles(result, name, count);
  if (count > 0)
    memcpy(to, values, count * sizeof(double));
}

sample_view read_sample(SEXP matrix, SEXP weights, size_t d) {
  if (!Rf_isReal(matrix) || !Rf_isMatrix(matrix) || (size_t)Rf_ncols(matrix) != d ||
      Rf_xlength(matrix) == 0)
    Rf_error("a sample must be a double matrix with the expected columns");
  const size_t count = (size_t)Rf_nrows(matrix);
  if (!Rf_isNull(weights) && (!Rf_isReal(weights) || (size_t)Rf_xlength(weights) != count))
    Rf_error("weights must be doubles, one for each row");
  return (sample_view){count, REAL_RO(matrix), Rf_isNull(weights) ? NULL : REAL_RO(weights)};
}

options read_options(SEXP settings, size_t d) {
  const size_t k = list_count(settings, "k");
  SEXP start = list_get(settings, "start");
  if (k < 1 || k > d ||
      (!Rf_isNull(start) && (!Rf_isReal(start) || (size_t)Rf_xlength(start) != d * k)))
    Rf_error("`k` or `start` does not fit the samples");
  return (options){.method = (method_kind)list_count(settings, "method"),
                   .k = k,
                   .paper = list_count(settings, "paper") > 0,
                   .tighten = list_count(settings, "tighten") > 0,
                   .random_start = list_count(settings, "random_start") > 0,
                   .start = Rf_isNull(start) ? NULL : REAL_RO(start),
                   .starts = list_count(settings, "starts"),
                   .seed = (uint64_t)(int64_t)list_number(settings, "seed"),
                   .eta = list_number(settings, "eta"),
                   .eta_min = list_number(settings, "eta_min"),
                   .eta_factor = list_number(settings, "eta_factor"),
                   .progress_factor = list_number(settings, "progress_factor"),
                   .theta = list_number(settings, "theta"),
                   .step = list_number(settings, "step"),
                   .tolerance = list_number(settings, "tolerance"),
                   .plan_tolerance = list_number(settings, "plan_tolerance"),
                   .max_iterations = list_count(settings, "max_iterations"),
                   .max_updates = list_count(settings, "max_updates"),
                   .cells = list_count(settings, "cells")};
}

static SEXP visit_r(void *text) {
  const char *message = *(const char **)text;
  if (message != NULL) {
    SEXP line = PROTECT(Rf_mkString(message));
    Rf_eval(PROTECT(Rf_lang2(Rf_install("message"), line)), R_BaseEnv);
    UNPROTECT(2);
  }
  /* R looks at the limits of setTimeLimit() on only one of every six checks. */
  for (int check = 0; check < 6; check++)
    R_CheckUserInterrupt();
  return R_NilValue;
}

static void hold_jump(void *back, Rboolean jumping) {
  if (jumping)
    longjmp(*(jmp_buf *)back, 1);
}

/* R's jump for an interrupt or a time limit is held in `token`, until the run has cleaned up. */
static bool interrupted(void *token, const char *message) {
  jmp_buf back;
  if (setjmp(back))
    return true;
  R_UnwindProtect(visit_r, (void *)&message, hold_jump, &back, (SEXP)token);
  return false;
}

typedef struct {
  SEXP result;
  const char *name;
  SEXPTYPE type;
  size_t count;
} late_entry;

static SEXP add_late(void *context) {
  const late_entry *entry = context;
  return result_add(entry->result, entry->name, entry->type, entry->count);
}

void *result_during(run *r, SEXP result, const char *name, SEXPTYPE type, size_t count) {
  jmp_buf back;
  if (setjmp(back))
    run_abort(r, RUN_INTERRUPTED);
  SEXP added = R_UnwindProtect(add_late, &(late_entry){result, name, type, count}, hold_jump, &back,
                               (SEXP)r->shared->host);
  return type == REALSXP ? (void *)REAL(added) : (void *)INTEGER(added);
}

void result_plan(run *r, SEXP result, const ot_plan *plan) {
  const size_t count = plan->count;
  keyed *moves = RESERVE(r, count, keyed);
  for (size_t e = 0; e < count; e++)
    moves[e] = (keyed){plan->to[e], (uint32_t)e};
  sort_keyed(r, moves, count);
  for (size_t e = 0; e < count; e++)
    moves[e].key = plan->from[moves[e].index];
  sort_keyed(r, moves, count);
  uint32_t *from = result_during(r, result, "from", INTSXP, count);
  uint32_t *to = result_during(r, result, "to", INTSXP, count);
  double *mass = result_during(r, result, "mass", REALSXP, count);
  for (size_t e = 0; e < count; e++) {
    from[e] = plan->from[moves[e].index];
    to[e] = plan->to[moves[e].index];
    mass[e] = plan->mass[moves[e].index];
  }
}

void call_run(SEXP settings, double work, void (*body)(run *r, void *context), void *context,
              SEXP result) {
  const kernels *sets[MAX_KERNEL_SETS];
  const size_t available = kernels_available(sets);
  double *failure = result_doubles(result, "failure", 2);
  SEXP token = PROTECT(R_MakeUnwindCont());
  run_shared shared = {.interrupted = interrupted,
                       .host = token,
                       .verbose = list_count(settings, "verbose") > 0,
                       .fast_blas = list_count(settings, "fast_blas") > 0,
                       .deadline = run_clock() + list_number(settings, "time_limit"),
                       .memory_budget = list_count(settings, "memory"),
                       .last_poll = run_clock()};
  run r = {.shared = &shared,
           .kernels = sets[min_size(list_count(settings, "instruction_set"), available - 1)],
           .threads = work > THREADED_WORK ? max_size(list_count(settings, "threads"), 1) : 1,
           .cache_bytes = list_count(settings, "memory")};
  const run_status status = run_protected(&r, body, context);
  if (status == RUN_INTERRUPTED)
    R_ContinueUnwind(token);
  failure[0] = status;
  failure[1] = (double)shared.bytes_needed;
  UNPROTECT(1);
}

SEXP prw_machine(void) {
  const kernels *sets[MAX_KERNEL_SETS];
  const size_t available = kernels_available(sets);
  SEXP result = PROTECT(result_create());
  *result_integers(result, "processors", 1) = (int)usable_processors();
  SEXP names = result_add(result, "instruction_sets", STRSXP, available);
  for (size_t i = 0; i < available; i++)
    SET_STRING_ELT(names, (R_xlen_t)i, Rf_mkChar(sets[i]->name));
  UNPROTECT(1);
  return result;
}

sample_view *read_sample_pairs(SEXP groups, SEXP weights, SEXP pairs, size_t *d) {
  if (!Rf_isNewList(groups) || !Rf_isNewList(weights) || Rf_length(groups) == 0 ||
      Rf_length(weights) != Rf_length(groups) || !Rf_isInteger(pairs))
    Rf_error("groups and weights must be lists of one length, and pairs must be integers");
  *d = (size_t)Rf_ncols(VECTOR_ELT(groups, 0));
  sample_view *views = SCRATCH(Rf_xlength(pairs), sample_view);
  for (R_xlen_t at = 0; at < Rf_xlength(pairs); at++) {
    const int number = INTEGER_RO(pairs)[at];
    if (number < 1 || number > Rf_length(groups))
      Rf_error("a pair names no sample");
    views[at] = read_sample(VECTOR_ELT(groups, number - 1), VECTOR_ELT(weights, number - 1), *d);
  }
  return views;
}
