---
- name: Read the routers
  ansible.builtin.import_tasks: read.yml
  vars:
    mtrgen_read: "{{ mtrgen_answer.survey }}"

- name: Place them in the plan
  ansible.builtin.import_tasks: ask.yml
  vars:
    mtrgen_question: survey
    mtrgen_read: "{{ mtrgen_answer.survey }}"
