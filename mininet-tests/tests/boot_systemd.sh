#!/bin/bash
# Becomes systemd, on an overlay of this machine's root whose changes go to memory under $1.
# It must start as process 1 of new namespaces of every kind. Nothing boots but the journal.
set -euo pipefail

mount -t tmpfs none "$1"
cd "$1"
mkdir upper work root
mount -t overlay none -o lowerdir=/,upperdir=upper,workdir=work root
cd root

mount -t proc none proc
mount --bind -o ro proc/sys proc/sys
mount -t sysfs -o ro none sys
mount -t cgroup2 none sys/fs/cgroup
for folder in dev run tmp; do
  mount -t tmpfs none $folder
done
chmod 755 dev run
cp -a /dev/{null,zero,full,random,urandom,tty} dev

mkdir old
pivot_root . old
umount --lazy old
# As on a real machine; services get their credentials by it.
mount --make-rshared /

rm -rf {etc,lib,usr/lib}/systemd/system/*.wants usr/lib/systemd/system-generators
printf '[Unit]\nWants=systemd-journald.service\n' >etc/systemd/system/bare.target
od -An -N16 -tx1 /dev/urandom | tr -d ' ' >etc/machine-id
ip link set lo up
exec setpriv --bounding-set=-sys_module,-sys_time,-sys_boot,-sys_rawio,-syslog \
  env -i container=other /lib/systemd/systemd --unit=bare.target
