---
# A stage waits for every router, so those outside --limit are read too, on behalf of one inside it.
- name: Read a router outside --limit
  ansible.builtin.include_tasks:
    file: "{{ hostvars[mtrgen_router].mtrgen_platform }}-{{ mtrgen_subject | default('read') }}.yml"
    apply:
      delegate_to: "{{ mtrgen_router | string }}"

- name: Keep the reading with its router
  ansible.builtin.set_fact:
    mtrgen_reading: "{{ mtrgen_reading }}"
    mtrgen_status: "{{ mtrgen_status | default({}) }}"
  delegate_to: "{{ mtrgen_router | string }}"
  delegate_facts: true
  no_log: true
  vars:
    ansible_connection: local
