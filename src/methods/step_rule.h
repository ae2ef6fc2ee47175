/* The adaptive Barzilai-Borwein step of the paper's section 4.1. */
#ifndef PRW_METHODS_STEP_RULE_H
#define PRW_METHODS_STEP_RULE_H

typedef struct {
  double step, least, most;
  double psi, last_long, last_short; /* the last two are 0 before the first update */
} step_rule;

/* Steps are kept within a factor of 1e10 of `unit`. */
step_rule step_rule_create(double first_step, double unit);

/* With s the change in U and y the change in the gradient: <s, s>, <s, y> and <y, y>. */
void step_rule_update(step_rule *rule, double ss, double sy, double yy);

#endif
