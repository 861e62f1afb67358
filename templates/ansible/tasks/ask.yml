---
# Puts mtrgen_question to ../rollout.mjs, with what was just read from the routers in mtrgen_read.
- name: Compare with the plan
  mtrgen_ask:
    question: "{{ mtrgen_question }}"
    job: "{{ mtrgen_job }}"
    read: "{{ mtrgen_read }}"
    wave: "{{ mtrgen_wave.index | default(omit) }}"
    node: "{{ mtrgen_node | default('node') }}"
    wait: "{{ mtrgen_wait_seconds | default(omit) }}"
    confirm: "{{ mtrgen_confirm_minutes | default(omit) }}"
    announced: "{{ mtrgen_check_announced | default(true) | bool }}"
    announce_wait: "{{ mtrgen_announce_seconds | default(omit) }}"
    bgp_wait: "{{ mtrgen_bgp_seconds | default(omit) }}"
    leave_out: "{{ mtrgen_leave_out | default(omit) }}"
    backup_folder: "{{ mtrgen_backup_folder | default(omit) }}"
    state_folder: "{{ mtrgen_state_folder | default(omit) }}"
  register: mtrgen_answer
  delegate_to: localhost
  run_once: true # noqa: run-once[task]
  vars:
    ansible_connection: local
    ansible_become: false
