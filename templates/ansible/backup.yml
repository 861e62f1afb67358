---
# Saves every router's config, and the OSPF database, into the folder that `mtrgen plan` reads.
#   ansible-playbook -i inventory.yml backup.yml [-e mtrgen_backup_folder=DIR]
- name: Find the plan's routers
  ansible.builtin.import_playbook: find-routers.yml
  vars:
    mtrgen_job: backup

- name: Back up the routers
  hosts: mtrgen_routers
  gather_facts: false
  strategy: linear
  any_errors_fatal: true
  vars_files: [vars/common.yml]
  vars:
    mtrgen_job: backup
    mtrgen_read: "{{ ansible_play_hosts }}"
  tasks:
    - name: Read the configs
      ansible.builtin.import_tasks: tasks/read.yml

    - name: Save the configs
      ansible.builtin.import_tasks: tasks/ask.yml
      vars:
        mtrgen_question: save

    - name: Read the OSPF database
      ansible.builtin.import_tasks: tasks/read.yml
      vars:
        mtrgen_read: "{{ mtrgen_answer.watched }}"
        mtrgen_subject: lsdb

    - name: Save the OSPF database
      ansible.builtin.import_tasks: tasks/ask.yml
      vars:
        mtrgen_question: dump
        mtrgen_read: "{{ mtrgen_answer.watched }}"
