// SPDX-License-Identifier: GPL-2.0
/*
 * on_terminal TEXT COMMAND...: runs the command in a session of its own, with a
 * new terminal as its standard error.  TEXT is typed there, and what appears there
 * goes to our standard error.  The exit status is as a shell would give it.
 */
#include <err.h>
#include <pty.h>
#include <signal.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

static void run(int terminal, char **argv)
{
	signal(SIGINT, SIG_DFL);
	if (setsid() < 0 || ioctl(terminal, TIOCSCTTY, 0) || dup2(terminal, STDERR_FILENO) < 0)
		err(1, "cannot take the terminal");
	execvp(*argv, argv);
	err(1, "%s", *argv);
}

int main(int argc, char **argv)
{
	struct termios lines_without_echo = { .c_lflag = ICANON, .c_cflag = CS8 | CREAD };
	int master, terminal, status;
	char text[256];
	ssize_t len;
	pid_t pid;

	if (argc < 3)
		errx(2, "usage: on_terminal TEXT COMMAND...");
	if (openpty(&master, &terminal, NULL, &lines_without_echo, NULL) ||
	    write(master, argv[1], strlen(argv[1])) < 0)
		err(1, "cannot make a terminal");
	pid = fork();
	if (pid < 0)
		err(1, "fork");
	if (!pid)
		run(terminal, argv + 2);
	close(terminal);
	while ((len = read(master, text, sizeof(text))) > 0)
		if (write(STDERR_FILENO, text, len) != len)
			return 1;
	if (waitpid(pid, &status, 0) < 0)
		err(1, "waitpid");
	return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}
