---
- name: Push
  ansible.builtin.include_tasks: "{{ mtrgen_platform }}-push.yml"
  when: inventory_hostname in mtrgen_answer.push
  vars:
    mtrgen_commands: "{{ mtrgen_answer.push[inventory_hostname] | string }}"

- name: Wait for OSPF to converge
  ansible.builtin.pause:
    seconds: "{{ mtrgen_answer.waitSeconds }}"
  when: mtrgen_answer.waitSeconds > 0
  delegate_to: localhost
  vars:
    ansible_connection: local

- name: Read the change back
  ansible.builtin.include_tasks: "{{ mtrgen_platform }}-read.yml"
  when: inventory_hostname in mtrgen_answer.due

- name: Verify the change
  ansible.builtin.import_tasks: ask.yml
  vars:
    mtrgen_question: verify
    mtrgen_read: "{{ mtrgen_answer.due }}"

- name: See that it takes effect
  ansible.builtin.include_tasks: watch.yml
  when: mtrgen_answer.watched | length > 0

- name: Confirm
  ansible.builtin.include_tasks: "{{ mtrgen_platform }}-confirm.yml"
  when: inventory_hostname in mtrgen_answer.due

- name: See that the wave holds
  ansible.builtin.import_tasks: survey.yml
