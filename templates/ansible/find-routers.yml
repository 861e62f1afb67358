---
# Picks the plan's routers out of any inventory by name, and contacts no host.
# With localhost in the pattern, an empty inventory is an error instead of a run that does nothing.
- name: Find the plan's routers
  hosts: all,localhost
  gather_facts: false
  strategy: linear
  any_errors_fatal: true
  vars_files: [vars/common.yml]
  tags: [always]
  tasks:
    - name: Check the plan folder and the inventory
      ansible.builtin.import_tasks: tasks/ask.yml
      vars:
        mtrgen_question: start
        mtrgen_read: []

    - name: Group the routers
      ansible.builtin.add_host:
        name: "{{ item.name | string }}"
        groups: mtrgen_routers
        mtrgen_platform: "{{ item.platform }}"
      loop: "{{ mtrgen_answer.routers }}"
      loop_control:
        label: "{{ item.name }}"
      changed_when: false
      delegate_to: localhost
      vars:
        ansible_connection: local
