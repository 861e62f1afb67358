---
# Leaves mtrgen_reading on each router in mtrgen_read: its config, or else what mtrgen_subject names.
#
# A platform has these task files. They act on the router named mtrgen_router, which under --limit is not always
# inventory_hostname.
#   <platform>-read.yml     registers mtrgen_reading, with the config in its stdout; a failure is left for the script,
#                           whose status.ts says what else each platform reports
#   <platform>-routes.yml   the same, with two texts or lines in stdout: the OSPF routes of the default table, and
#                           those of the topology named mtrgen_answer.topology
#   <platform>-lsdb.yml     the same, with the answer to each of its dump reader's commands
#   <platform>-bgp.yml      the same, with its BGP sessions; only where a change can reset them
#   <platform>-push.yml     applies mtrgen_commands, the text of one change or rollback file
#   <platform>-confirm.yml  makes the change last, once it has been read back
# The last two never run under --check.
- name: Read the routers outside --limit
  ansible.builtin.include_tasks: read-outside.yml
  loop: "{{ mtrgen_read | reject('in', ansible_play_hosts) | list }}"
  loop_control:
    loop_var: mtrgen_outsider
  vars:
    mtrgen_router: "{{ mtrgen_outsider | string }}"
  run_once: true # noqa: run-once[task]

- name: Read the routers
  ansible.builtin.include_tasks: "{{ mtrgen_platform }}-{{ mtrgen_subject | default('read') }}.yml"
  when: inventory_hostname in mtrgen_read
