---
- name: Read the routing tables
  ansible.builtin.include_tasks: read.yml
  when: mtrgen_routed | length > 0
  vars:
    mtrgen_part: routes
    mtrgen_read: "{{ mtrgen_routed }}"

- name: See that the wave may start
  ansible.builtin.import_tasks: ask.yml
  vars:
    mtrgen_question: begin
    mtrgen_read: "{{ mtrgen_routed }}"

# Included, not imported: a skipped question would overwrite the last answer.
- name: Change the routers
  ansible.builtin.include_tasks: change.yml
  when: not ansible_check_mode
