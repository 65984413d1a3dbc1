// SPDX-License-Identifier: MIT
/* The skprf command: choosing a subcommand, and ending with the right status. */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli.h"

static const struct command * const commands[] = {
	&derive_command, &combine_command, &schedule_command, &mux_command, &bound_command,
	&info_command,
};

static void print_help(void)
{
	printf("Usage: skprf COMMAND [OPTION]...\n"
	       "       skprf --help | --version\n\n"
	       "Derive hybrid keys and multiplex oracles through the skprf kernel module.\n\n");
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		printf("  %-9s %s\n", commands[i]->name, commands[i]->summary);
	printf("\n'skprf COMMAND --help' lists a command's options.  The exit status is 0 for\n"
	       "success, 1 for a failure and 2 for wrong usage.\n");
}

static void run_command(char **argv)
{
	static struct args args;

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		if (strcmp(*argv, commands[i]->name))
			continue;
		parse_args(&args, commands[i], argv + 1);
		if (option(&args, OPT_HELP))
			fputs(commands[i]->help, stdout);
		else
			commands[i]->run(&args);
		return;
	}
	usage_error("unknown command %s; see 'skprf --help'", shown(*argv));
}

/* Keeps our own descriptors out of a closed standard stream, which must go on failing. */
static void plug_closed_streams(void)
{
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		if (fcntl(fd, F_GETFD) < 0 && open("/", O_RDONLY) < 0)
			die("cannot replace a closed standard stream: %m");
}

int main(int argc, char **argv)
{
	plug_closed_streams();
	atexit(free_buffers);
	remember_arguments(argv);
	if (argc < 2)
		usage_error("no command is given; see 'skprf --help'");
	if (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h"))
		print_help();
	else if (!strcmp(argv[1], "--version"))
		printf("skprf %s\n", skprf_version());
	else
		run_command(argv + 1);
	if (fflush(stdout) || ferror(stdout))
		die("cannot write the output: %m");
	return has_complained() ? EXIT_FAILURE : EXIT_SUCCESS;
}
