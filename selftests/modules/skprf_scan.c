// SPDX-License-Identifier: GPL-2.0
/* For test guests only: search the kernel's memory, free or not, for markers. */

#include <linux/debugfs.h>
#include <linux/hash.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/sched/task_stack.h>
#include <linux/uaccess.h>
#include <linux/vmalloc.h>

#include "skprf_scan.h"

#define TABLE_BITS	18
#define WORD		sizeof(u64)

static DEFINE_MUTEX(scan_lock);
static struct scan_marker markers[SCAN_MAX_MARKERS];
static size_t n_markers;
/*
 * Wherever a marker lies, one of its first 8 bytes starts an aligned word.  This
 * hash table of those words holds 1 + 8 * marker + byte.
 */
static u16 table[1 << TABLE_BITS];
static struct dentry *scan_file;

static u32 next_slot(u32 slot)
{
	return (slot + 1) % ARRAY_SIZE(table);
}

static void fill_table(void)
{
	u64 inverse;
	u32 i, slot;

	memset(table, 0, sizeof(table));
	for (i = 0; i < n_markers * WORD; i++) {
		memcpy(&inverse, markers[i / WORD].inverse + i % WORD, WORD);
		slot = hash_64(~inverse, TABLE_BITS);
		while (table[slot])
			slot = next_slot(slot);
		table[slot] = i + 1;
	}
}

/* Some pages are not mapped.  KASAN would check copy_from_kernel_nofault(). */
static int peek(const u8 *address)
{
	u8 byte;

	__get_kernel_nofault(&byte, address, u8, fault);
	return byte;
fault:
	return -EFAULT;
}

static bool matches(const u8 *memory, const struct scan_marker *marker)
{
	size_t i;

	for (i = 0; i < SCAN_MARKER_SIZE; i++)
		if ((peek(memory + i) ^ marker->inverse[i]) != 0xff)
			return false;
	return true;
}

static void scan_page(const u64 *words)
{
	u64 any = 0;
	u32 i, slot;

	/* Most of a guest's memory has never been used. */
	for (i = 0; i < PAGE_SIZE / WORD && !any; i += 8)
		any = words[i] | words[i + 1] | words[i + 2] | words[i + 3] |
		      words[i + 4] | words[i + 5] | words[i + 6] | words[i + 7];
	if (!any)
		return;

	for (i = 0; i < PAGE_SIZE / WORD; i++) {
		for (slot = hash_64(words[i], TABLE_BITS); table[slot]; slot = next_slot(slot)) {
			u32 entry = table[slot] - 1;
			struct scan_marker *marker = &markers[entry / WORD];

			marker->copies += matches((u8 *)&words[i] - entry % WORD, marker);
		}
	}
}

/* The caller has the secrets in its pages and registers, and so on its kernel stack. */
static bool is_skipped(struct page *page)
{
	void *stack = task_stack_page(current), *part;

	/* No allocator hands out a reserved page. */
	if (PageReserved(page) || folio_test_swapbacked(page_folio(page)) ||
	    compound_head(page) == virt_to_head_page(current))
		return true;
	for (part = stack; part < stack + THREAD_SIZE; part += PAGE_SIZE)
		if (page == (is_vmalloc_addr(part) ? vmalloc_to_page(part) : virt_to_page(part)))
			return true;
	return false;
}

static void scan_memory(void)
{
	unsigned long pfn, end = node_end_pfn(first_online_node);

	for (pfn = node_start_pfn(first_online_node); pfn < end; pfn++) {
		if (pfn_valid(pfn) && !is_skipped(pfn_to_page(pfn)) && peek(pfn_to_kaddr(pfn)) >= 0)
			scan_page(pfn_to_kaddr(pfn));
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
		fill_table();
		/* Whatever is only waiting to be wiped and freed */
		rcu_barrier();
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
