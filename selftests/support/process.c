// SPDX-License-Identifier: GPL-2.0
/* Child processes, signals, and passing descriptors between processes. */
#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support.h"

pid_t spawn(void)
{
	pid_t pid = fork();

	REQUIRE(pid >= 0);
	if (!pid)
		REQUIRE(!prctl(PR_SET_PDEATHSIG, SIGKILL));
	return pid;
}

int reap(pid_t pid)
{
	int status;

	while (waitpid(pid, &status, 0) != pid)
		REQUIRE_EQ(EINTR, errno);
	return status;
}

void kill_and_reap(pid_t pid)
{
	int status;

	REQUIRE(!kill(pid, SIGKILL));
	status = reap(pid);
	REQUIRE(!status || (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL));
}

static void do_nothing(int signal)
{
	(void)signal;
}

void catch_signal(int signal, int flags)
{
	struct sigaction action = { .sa_handler = do_nothing, .sa_flags = flags };

	REQUIRE(!sigaction(signal, &action, NULL));
}

struct parcel {
	struct msghdr message;
	struct iovec vector;
	char control[CMSG_SPACE(sizeof(int))];
	char byte;
};

static struct cmsghdr *prepare_parcel(struct parcel *parcel)
{
	*parcel = (struct parcel){
		.message.msg_iov = &parcel->vector,
		.message.msg_iovlen = 1,
		.message.msg_control = parcel->control,
		.message.msg_controllen = sizeof(parcel->control),
		.vector = { &parcel->byte, 1 },
	};
	return CMSG_FIRSTHDR(&parcel->message);
}

void send_descriptor(int socket, int fd)
{
	struct parcel parcel;
	struct cmsghdr *header = prepare_parcel(&parcel);

	header->cmsg_len = CMSG_LEN(sizeof(fd));
	header->cmsg_level = SOL_SOCKET;
	header->cmsg_type = SCM_RIGHTS;
	memcpy(CMSG_DATA(header), &fd, sizeof(fd));
	REQUIRE_EQ(1, sendmsg(socket, &parcel.message, 0));
}

int receive_descriptor(int socket)
{
	struct parcel parcel;
	struct cmsghdr *header = prepare_parcel(&parcel);
	int fd;

	if (!TEMP_FAILURE_RETRY(recvmsg(socket, &parcel.message, 0)))
		return -1;
	REQUIRE_EQ(SCM_RIGHTS, header->cmsg_type);
	memcpy(&fd, CMSG_DATA(header), sizeof(fd));
	return fd;
}
