---
- name: Read every router
  ansible.builtin.import_tasks: read.yml
  vars:
    mtrgen_read: "{{ mtrgen_answer.everyone }}"

- name: Place every router in the plan
  ansible.builtin.import_tasks: ask.yml
  vars:
    mtrgen_question: survey
    mtrgen_read: "{{ mtrgen_answer.everyone }}"
