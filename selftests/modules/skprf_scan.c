// SPDX-License-Identifier: GPL-2.0
/* For test guests only: search this machine's memory, free or not, for markers. */

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/bitmap.h>
#include <linux/debugfs.h>
#include <linux/hash.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/sched/signal.h>
#include <linux/uaccess.h>
#include <linux/vmalloc.h>

#include "skprf_scan.h"

#define FILTER_BITS	20
#define WORD		sizeof(u64)

static DEFINE_MUTEX(scan_lock);
static struct scan_marker markers[SCAN_MAX_MARKERS];
static size_t n_markers;
/* Wherever a marker lies, one of its first 8 words is aligned: their hashes. */
static unsigned long filter[BITS_TO_LONGS(1 << FILTER_BITS)];
static struct dentry *scan_file;

static void fill_filter(void)
{
	size_t i, offset;
	u64 inverse;

	bitmap_zero(filter, 1 << FILTER_BITS);
	for (i = 0; i < n_markers; i++) {
		for (offset = 0; offset < WORD; offset++) {
			memcpy(&inverse, markers[i].inverse + offset, WORD);
			__set_bit(hash_64(~inverse, FILTER_BITS), filter);
		}
	}
}

static bool is_own_stack(const struct page *page)
{
	struct task_struct *thread;
	bool found = false;
	void *part;

	rcu_read_lock();
	for_each_thread(current, thread)
		for (part = thread->stack; part && part < thread->stack + THREAD_SIZE;
		     part += PAGE_SIZE)
			found |= page == (is_vmalloc_addr(part) ? vmalloc_to_page(part) :
								  virt_to_page(part));
	rcu_read_unlock();
	return found;
}

/* Not memcmp(), which KASAN would check. */
static bool matches(const u8 *memory, const struct scan_marker *marker)
{
	size_t i;

	for (i = 0; i < SCAN_MARKER_SIZE; i++)
		if ((memory[i] ^ marker->inverse[i]) != 0xff)
			return false;
	return true;
}

static void check_offset(struct page *page, size_t offset)
{
	size_t i;

	if (offset > PAGE_SIZE - SCAN_MARKER_SIZE)
		return;
	for (i = 0; i < n_markers; i++) {
		u32 *count;

		if (!matches(page_address(page) + offset, &markers[i]))
			continue;
		count = is_own_stack(page) ? &markers[i].on_stacks : &markers[i].elsewhere;
		if (!(*count)++)
			pr_info("marker %zu at %#lx+%#zx, %s\n", i, page_to_pfn(page), offset,
				count == &markers[i].on_stacks ? "a stack" :
				PageSlab(compound_head(page)) ? "a slab" : "a page");
	}
}

static void scan_page(struct page *page)
{
	const u64 *words = page_address(page);
	size_t i, back;
	u64 any = 0;

	/* Most of a guest's memory has never been used. */
	for (i = 0; i < PAGE_SIZE / WORD && !any; i += 8)
		any = words[i] | words[i + 1] | words[i + 2] | words[i + 3] |
		      words[i + 4] | words[i + 5] | words[i + 6] | words[i + 7];
	if (!any)
		return;

	for (i = 0; i < PAGE_SIZE / WORD; i++) {
		u32 bit = hash_64(words[i], FILTER_BITS);

		if (!(filter[BIT_WORD(bit)] & BIT_MASK(bit)))
			continue;
		for (back = 0; back < WORD; back++)
			check_offset(page, i * WORD - back);
	}
}

static void scan_memory(void)
{
	unsigned long pfn, end = node_end_pfn(first_online_node);

	for (pfn = node_start_pfn(first_online_node); pfn < end; pfn++) {
		/* No allocator hands out a reserved page. */
		if (pfn_valid(pfn) && !PageReserved(pfn_to_page(pfn)))
			scan_page(pfn_to_page(pfn));
		if (pfn % 256 == 0)
			cond_resched();
	}
}

static ssize_t scan_write(struct file *file, const char __user *from, size_t len, loff_t *pos)
{
	ssize_t ret = len;

	if (len > sizeof(markers) || len % sizeof(markers[0]))
		return -EINVAL;

	mutex_lock(&scan_lock);
	n_markers = len / sizeof(markers[0]);
	if (copy_from_user(markers, from, len)) {
		ret = -EFAULT;
	} else {
		fill_filter();
		scan_memory();
	}
	mutex_unlock(&scan_lock);
	return ret;
}

static ssize_t scan_read(struct file *file, char __user *to, size_t len, loff_t *pos)
{
	ssize_t ret;

	mutex_lock(&scan_lock);
	ret = simple_read_from_buffer(to, len, pos, markers, n_markers * sizeof(markers[0]));
	mutex_unlock(&scan_lock);
	return ret;
}

static const struct file_operations scan_fops = {
	.owner = THIS_MODULE,
	.write = scan_write,
	.read = scan_read,
};

static int __init scan_init(void)
{
	scan_file = debugfs_create_file(SCAN_FILE, 0600, NULL, NULL, &scan_fops);
	return PTR_ERR_OR_ZERO(scan_file);
}

static void __exit scan_exit(void)
{
	debugfs_remove(scan_file);
}

module_init(scan_init);
module_exit(scan_exit);

MODULE_DESCRIPTION("Search memory for markers, for skprf's selftests");
MODULE_LICENSE("GPL");
