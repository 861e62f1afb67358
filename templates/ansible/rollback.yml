---
# Pushes the files in ../rollback, last stage and last wave first, from wherever the push got to.
#   ansible-playbook -i inventory.yml rollback.yml --check
- name: Find the plan's routers
  ansible.builtin.import_playbook: find-routers.yml
  vars:
    mtrgen_job: rollback

- name: Roll the plan back
  hosts: mtrgen_routers
  gather_facts: false
  strategy: linear
  any_errors_fatal: true
  vars_files: [vars/common.yml]
  vars:
    mtrgen_job: rollback
  tasks:
    - name: Find out where every router stands
      ansible.builtin.import_tasks: tasks/survey.yml
      tags: [always]

    - name: Stage metrics
      ansible.builtin.import_tasks: tasks/stage.yml
      vars:
        mtrgen_stage: metrics
      tags: [metrics]

    - name: Stage classify
      ansible.builtin.import_tasks: tasks/stage.yml
      vars:
        mtrgen_stage: classify
      tags: [classify]

    - name: Stage routes
      ansible.builtin.import_tasks: tasks/stage.yml
      vars:
        mtrgen_stage: routes
      tags: [routes]

    - name: Stage topology
      ansible.builtin.import_tasks: tasks/stage.yml
      vars:
        mtrgen_stage: topology
      tags: [topology]

    - name: Stage unclassify
      ansible.builtin.import_tasks: tasks/stage.yml
      vars:
        mtrgen_stage: unclassify
      tags: [unclassify]

    - name: Stage align
      ansible.builtin.import_tasks: tasks/stage.yml
      vars:
        mtrgen_stage: align
      tags: [align]
