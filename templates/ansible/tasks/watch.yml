---
# Looks at the routers until the wave has taken effect. The script stops the run when its time is up.
- name: Wait before looking again
  ansible.builtin.pause:
    seconds: "{{ mtrgen_answer.waitSeconds }}"
  when: mtrgen_answer.waitSeconds > 0
  delegate_to: localhost
  vars:
    ansible_connection: local

- name: Look at the routers
  ansible.builtin.import_tasks: read.yml
  vars:
    mtrgen_read: "{{ mtrgen_answer.watched }}"
    mtrgen_subject: "{{ mtrgen_answer.subject }}"

- name: See whether the wave has taken effect
  ansible.builtin.import_tasks: ask.yml
  vars:
    mtrgen_question: watch
    mtrgen_read: "{{ mtrgen_answer.watched }}"

- name: Look again
  ansible.builtin.include_tasks: watch.yml
  when: mtrgen_answer.watched | length > 0
