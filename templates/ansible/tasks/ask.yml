---
# Puts mtrgen_question to ../rollout.mjs, with what was just read from the routers in mtrgen_read.
# The script makes every decision, and mtrgen_answer holds its reply.
- name: Ask on the control machine
  delegate_to: localhost
  run_once: true # noqa: run-once[task]
  vars:
    ansible_connection: local
    ansible_become: false
    ansible_pipelining: true
    ansible_python_interpreter: "{{ ansible_playbook_python }}"
  block:
    - name: Compare with the plan
      ansible.builtin.command:
        argv: ["{{ mtrgen_node | default('node') }}", "{{ playbook_dir }}/rollout.mjs"]
        stdin: >-
          {{ {
            'question': mtrgen_question,
            'job': mtrgen_job,
            'dryRun': ansible_check_mode,
            'inventory': groups.all if mtrgen_question == 'start' else [],
            'selected': ansible_play_hosts,
            'leaveOut': mtrgen_leave_out | default([]),
            'wait': mtrgen_wait_seconds | default(none),
            'confirm': mtrgen_confirm_minutes | default(none),
            'backupFolder': mtrgen_backup_folder | default(none),
            'workingFolder': lookup('ansible.builtin.env', 'PWD'),
            'wave': mtrgen_wave.index | default(none),
            'state': none if mtrgen_question == 'start' else mtrgen_answer.state,
            'readings': mtrgen_read | zip(mtrgen_read | map('extract', hostvars, 'mtrgen_reading')) | list,
          } | to_json }}
      register: mtrgen_asked
      check_mode: false
      changed_when: false
      failed_when: false
      no_log: true # The configs hold secrets.

    - name: Report
      ansible.builtin.debug:
        msg: "{{ mtrgen_answer.say }}"
      when: mtrgen_answer.say | length > 0
      changed_when: mtrgen_answer.changed
      failed_when: mtrgen_answer.stop
