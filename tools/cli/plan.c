// SPDX-License-Identifier: MIT
/* Budgets with their --weights or --costs, as schedule and mux take them. */
#include <string.h>

#include "cli.h"

void plan_add_oracle(struct plan *plan, const char *budget)
{
	plan->budgets[plan->n_oracles++] = (struct skprf_budget) {
		.queries = count_argument("a budget", budget, 0, SKPRF_MAX_SLOTS),
		.weight = 1,
	};
}

static double cost_argument(const char *text)
{
	double cost;

	if (!parse_real(text, &cost) || !cost)
		usage_error("a cost must be above 0, written like 3, 0.25 or 2^10, not %s",
			    shown(text));
	return cost;
}

void plan_read_options(struct plan *plan, const struct args *args)
{
	enum option which = option(args, OPT_COSTS) ? OPT_COSTS : OPT_WEIGHTS;
	char *list = option(args, which);
	size_t i;

	forbid_with(args, OPT_COSTS, OPT(WEIGHTS));
	if (!list)
		return;
	plan->has_costs = which == OPT_COSTS;
	for (i = 0; list && i < plan->n_oracles; i++) {
		const char *item = strsep(&list, ",");

		if (plan->has_costs)
			plan->costs[i] = cost_argument(item);
		else
			plan->budgets[i].weight = count_argument("a weight", item, 1,
								 SKPRF_MAX_WEIGHT);
	}
	if (list || i < plan->n_oracles)
		usage_error("%s needs as many values as there are oracles, which is %zu",
			    option_name(which), plan->n_oracles);
}

void plan_choose_weights(struct plan *plan, int device)
{
	if (plan->has_costs)
		must(skprf_choose_weights(device, plan->budgets, plan->costs, plan->n_oracles,
					  &library_error));
}
