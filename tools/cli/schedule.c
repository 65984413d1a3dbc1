// SPDX-License-Identifier: MIT
/* skprf schedule */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "schedule.h"

static void read_run(struct schedule *schedule, char *list)
{
	schedule->run = calloc(strlen(list) + 1, sizeof(*schedule->run));
	if (!schedule->run)
		die("out of memory");
	if (!*list)
		return;
	while (list)
		schedule->run[schedule->run_len++].oracle =
			count_argument("an oracle in --embed", strsep(&list, ","), 0,
				       schedule->plan.n_oracles - 1);
}

static void compile(struct schedule *schedule)
{
	int device = must(skprf_open(&library_error));
	struct plan *plan = &schedule->plan;
	struct skprf_progress progress;

	plan_choose_weights(plan, device);
	schedule->fd = must(skprf_schedule_create(device, plan->budgets, plan->n_oracles,
						  &library_error));
	must(skprf_status(schedule->fd, &progress, schedule->counters, plan->n_oracles,
			  &library_error));
	schedule->total_slots = progress.total_slots;
	for (size_t i = 0; i < plan->n_oracles; i++)
		schedule->total_queries += plan->budgets[i].queries;

	for (size_t i = 0; i < schedule->run_len; i++) {
		struct query *query = &schedule->run[i];

		if (skprf_schedule_place(schedule->fd, query->oracle, &query->slot, &library_error))
			die("query %zu of --embed: %s", i + 1, library_error.text);
	}
}

static void print_item(uint64_t value, bool json, bool first)
{
	if (json)
		printf("%s%ju", first ? "" : ", ", value);
	else
		printf("%ju\n", value);
}

static void print_list(const struct schedule *schedule, uint64_t from, uint64_t count, bool json)
{
	uint8_t oracles[8192];

	/* A list may have 2^38 lines: give up as soon as they cannot be written. */
	for (uint64_t done = 0; done < count && !ferror(stdout);) {
		size_t len = count - done < sizeof(oracles) ? count - done : sizeof(oracles);

		must(skprf_schedule_list(schedule->fd, from + done, oracles, len, &library_error));
		for (size_t i = 0; i < len; i++)
			print_item(oracles[i], json, !done++);
	}
}

static void print_run(const struct schedule *schedule, bool json)
{
	for (size_t i = 0; i < schedule->run_len; i++)
		print_item(schedule->run[i].slot, json, !i);
}

static void print_json(const struct schedule *schedule, bool list, uint64_t from, uint64_t count)
{
	printf("{\n");
	print_json_members(schedule);
	if (list) {
		printf(",\n  \"from\": %ju,\n  \"list\": [", from);
		print_list(schedule, from, count, true);
		printf("]");
	} else if (schedule->run) {
		printf(",\n  \"embed\": [");
		print_run(schedule, true);
		printf("]");
	}
	printf("\n}\n");
}

/* A picture of a run starts where it shows the first query. */
static uint64_t usual_start(const struct schedule *schedule, uint64_t count)
{
	if (!schedule->run_len || schedule->run[0].slot < count)
		return 0;
	return schedule->run[0].slot - count / 8;
}

static void run_schedule(const struct args *args)
{
	const char *svg = option(args, OPT_SVG);
	uint64_t from = 0, count = svg ? SVG_USUAL_SLOTS : UINT64_MAX;
	struct schedule schedule = {};

	require(args, OPT_BUDGET);
	forbid_with(args, OPT_LIST, OPT(EMBED));
	forbid_with(args, OPT_JSON, OPT(SVG));
	only_with(args, OPT(FROM) | OPT(COUNT), OPT(LIST) | OPT(SVG));
	for (size_t i = 0; i < args->count[OPT_BUDGET]; i++)
		plan_add_oracle(&schedule.plan, args->values[OPT_BUDGET][i]);
	plan_read_options(&schedule.plan, args);
	if (option(args, OPT_EMBED))
		read_run(&schedule, option(args, OPT_EMBED));
	if (option(args, OPT_FROM))
		from = count_argument("--from", option(args, OPT_FROM), 0, UINT64_MAX);
	if (option(args, OPT_COUNT))
		count = count_argument("--count", option(args, OPT_COUNT), svg ? 1 : 0,
				       svg ? SVG_MOST_SLOTS : UINT64_MAX);

	compile(&schedule);
	if (svg && !option(args, OPT_FROM))
		from = usual_start(&schedule, count);
	if (from > schedule.total_slots || (svg && from == schedule.total_slots))
		die("--from %ju is past the end: the schedule has %ju slots", from,
		    schedule.total_slots);
	if (count > schedule.total_slots - from)
		count = schedule.total_slots - from;

	if (svg)
		save_svg(svg, &schedule, from, count);
	else if (option(args, OPT_JSON))
		print_json(&schedule, option(args, OPT_LIST), from, count);
	else if (option(args, OPT_LIST))
		print_list(&schedule, from, count, false);
	else if (schedule.run)
		print_run(&schedule, false);
	else
		print_table(&schedule);
	free(schedule.run);
}

const struct command schedule_command = {
	.name = "schedule",
	.summary = "compile a fixed order of oracle calls that fits every client",
	.help = "Usage: skprf schedule [--weights W,W,... | --costs C,C,...]\n"
		"                      [--list [--from SLOT] [--count N] | --embed O,O,...]\n"
		"                      [--json | --svg FILE] BUDGET...\n\n"
		"Compile the schedule for oracles that take at most BUDGET queries each, and\n"
		"print its size.  Oracles and slots count from 0.  A count may be written 2^20.\n\n"
		PLAN_HELP
		"  --list             print the oracle of each slot, one a line\n"
		"  --from SLOT        start the list or the picture there\n"
		"  --count N          show at most so many slots (a picture: 64, at most 1024)\n"
		"  --embed O,O,...    print the slot that each of these queries takes\n"
		"  --json             print JSON instead\n"
		"  --svg FILE         draw a timeline instead\n",
	.options = PLAN_OPTIONS | OPT(LIST) | OPT(FROM) | OPT(COUNT) | OPT(EMBED) | OPT(JSON) |
		   OPT(SVG) | OPT(BUDGET),
	.run = run_schedule,
};
