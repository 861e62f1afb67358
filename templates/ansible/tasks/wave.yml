---
- name: Read the routing tables, or the BGP sessions that may reset
  ansible.builtin.include_tasks: "{{ mtrgen_platform }}-{{ mtrgen_wave.subject }}.yml"
  when: inventory_hostname in mtrgen_routed

- name: See that the wave may start
  ansible.builtin.import_tasks: ask.yml
  vars:
    mtrgen_question: begin
    mtrgen_read: "{{ mtrgen_routed }}"

# Included, not imported: a skipped question would overwrite the last answer.
- name: Change the routers
  ansible.builtin.include_tasks: change.yml
  when: not ansible_check_mode
