/*
 * A preloaded ioctl() that stands in for spidev, on whichever file it is used. It records each SPI
 * message, and answers reads with a byte of keys, through the file that $STANDIN names.
 * standin.rs reads the same layout.
 */
#define _GNU_SOURCE
#include <fcntl.h>
#include <linux/spi/spidev.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#define RECORDS 256

static struct {
	uint64_t messages;
	uint8_t keys, spare[119];
	struct record {
		uint64_t ns;
		uint8_t length, bytes[119];
	} ring[RECORDS];
} *shared;

__attribute__((constructor)) static void map(void)
{
	int file = open(getenv("STANDIN"), O_RDWR);

	if (file < 0 || ftruncate(file, sizeof(*shared)))
		abort();
	shared = mmap(NULL, sizeof(*shared), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
	close(file);
}

static int record(const struct spi_ioc_transfer *transfers, size_t count)
{
	struct record *record = &shared->ring[shared->messages % RECORDS];
	struct timespec now;
	int total = 0;

	record->length = 0;
	for (const struct spi_ioc_transfer *t = transfers; t < transfers + count; t++) {
		uint8_t *rx = (uint8_t *)(uintptr_t)t->rx_buf;

		if (t->tx_buf && record->length + t->len <= sizeof(record->bytes)) {
			memcpy(record->bytes + record->length, (void *)(uintptr_t)t->tx_buf, t->len);
			record->length += t->len;
		}
		if (rx) {
			memset(rx, 0, t->len);
			rx[0] = shared->keys;
		}
		total += t->len;
	}
	/* A real system call, so that each message costs at least that. */
	syscall(SYS_clock_gettime, CLOCK_MONOTONIC, &now);
	record->ns = now.tv_sec * 1000000000ULL + now.tv_nsec;
	__atomic_add_fetch(&shared->messages, 1, __ATOMIC_RELEASE);
	return total;
}

int ioctl(int file, unsigned long request, ...)
{
	va_list arguments;
	void *argument;

	va_start(arguments, request);
	argument = va_arg(arguments, void *);
	va_end(arguments);
	if (_IOC_TYPE(request) != SPI_IOC_MAGIC)
		return syscall(SYS_ioctl, file, request, argument);
	return _IOC_NR(request) ? 0 : record(argument, _IOC_SIZE(request) / sizeof(struct spi_ioc_transfer));
}
