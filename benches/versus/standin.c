/*
 * A preloaded ioctl() that stands in for spidev, on whichever file it is used. It records each SPI
 * message, and answers reads with one key, through the file that $STANDIN names. Like a PT6315-S of
 * eight digits, it looks at that key only once in 9 ms.
 * It stands in for i2c-dev too, and counts what is written there. standin.rs reads the same layout.
 */
#define _GNU_SOURCE
#include <fcntl.h>
#include <linux/i2c-dev.h>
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
#define KEY_CYCLE_NS 9000000

static struct {
	uint64_t messages;
	uint64_t key_down_ns, key_up_ns;
	uint64_t i2c_bytes;
	uint8_t spare[96];
	struct record {
		uint64_t ns;
		uint8_t length, bytes[119];
	} ring[RECORDS];
} *shared;

static int i2c_file = -1;

__attribute__((constructor)) static void map(void)
{
	int file = open(getenv("STANDIN"), O_RDWR);

	if (file < 0 || ftruncate(file, sizeof(*shared)))
		abort();
	shared = mmap(NULL, sizeof(*shared), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
	close(file);
}

static int is_key_latched(void)
{
	struct timespec now;
	uint64_t looked;

	clock_gettime(CLOCK_MONOTONIC, &now);
	looked = (now.tv_sec * 1000000000ULL + now.tv_nsec) / KEY_CYCLE_NS * KEY_CYCLE_NS;
	return shared->key_down_ns <= looked && looked < shared->key_up_ns;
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
			rx[0] = is_key_latched() ? 0x80 : 0;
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
	if (request == I2C_SLAVE)
		i2c_file = file;
	if (file == i2c_file)
		return 0;
	if (_IOC_TYPE(request) != SPI_IOC_MAGIC)
		return syscall(SYS_ioctl, file, request, argument);
	return _IOC_NR(request) ? 0 : record(argument, _IOC_SIZE(request) / sizeof(struct spi_ioc_transfer));
}

ssize_t write(int file, const void *bytes, size_t count)
{
	if (file != i2c_file)
		return syscall(SYS_write, file, bytes, count);
	__atomic_add_fetch(&shared->i2c_bytes, 1 + count, __ATOMIC_RELEASE);
	return count;
}
