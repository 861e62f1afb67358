---
# Reads every router's interface counters twice, for "traffic: { counters: FOLDER }". It changes no router.
#   ansible-playbook -i inventory.yml counters.yml [-e mtrgen_counter_seconds=300] [-e mtrgen_counter_folder=DIR]
#
# tasks/<platform>-counters.yml adds one reading, with the router's own time, to the list mtrgen_counters.
# With localhost in the pattern, an empty inventory is an error instead of a run that does nothing.
- name: Find the plan's routers
  hosts: all,localhost
  gather_facts: false
  strategy: linear
  any_errors_fatal: true
  vars:
    mtrgen_planned: "{{ (lookup('ansible.builtin.file', playbook_dir + '/../plan.json') | from_json).routers }}"
  tasks:
    - name: Group the routers that are running # noqa: run-once[task]
      ansible.builtin.add_host:
        name: "{{ item.0 | string }}"
        groups: mtrgen_counted
        mtrgen_platform: "{{ item.1 }}"
      loop: >-
        {{ mtrgen_running | map(attribute='name') | zip(mtrgen_running | map(attribute='platform')) | list }}
      when: item.0 | string in groups.all
      changed_when: false
      delegate_to: localhost
      run_once: true
      vars:
        ansible_connection: local
        mtrgen_running: "{{ mtrgen_planned | rejectattr('new') | list }}"

    - name: Check the inventory # noqa: run-once[task]
      ansible.builtin.assert:
        that: groups.mtrgen_counted | default([]) | length > 0
        fail_msg: The Ansible inventory has none of the plan's routers, or they are all new.
        quiet: true
      delegate_to: localhost
      run_once: true
      vars:
        ansible_connection: local

# A router that cannot be read fails alone: the estimate can do without it.
- name: Collect the counters
  hosts: mtrgen_counted
  gather_facts: false
  strategy: linear
  vars_files: [vars/common.yml]
  vars:
    mtrgen_home: "{{ mtrgen_state_folder | default(playbook_dir | dirname | dirname) }}"
    mtrgen_folder: "{{ mtrgen_counter_folder | default(mtrgen_home + '/counters') }}"
    mtrgen_path: "{{ [lookup('ansible.builtin.env', 'PWD') or '.', mtrgen_folder | expanduser] | path_join }}"
    mtrgen_file: "{{ mtrgen_path }}/{{ inventory_hostname }}.{{ 'csv' if mtrgen_platform == 'bird' else 'txt' }}"
  tasks:
    - name: Prepare the folder
      delegate_to: localhost
      become: false
      vars:
        ansible_connection: local
        ansible_become: false
        ansible_python_interpreter: "{{ ansible_playbook_python }}"
      block:
        - name: Make the folder # noqa: run-once[task] risky-file-permissions
          ansible.builtin.file:
            path: "{{ mtrgen_path }}"
            state: directory
          run_once: true

        # An old reading must not pass for that of a router that fails now. mtrgen skips names that end in a tilde.
        - name: Put the last reading aside
          ansible.builtin.command:
            argv: [mv, -f, --, "{{ mtrgen_file }}", "{{ mtrgen_file }}~"]
          when: mtrgen_file is exists
          changed_when: true

    - name: Read the counters
      ansible.builtin.include_tasks: tasks/{{ mtrgen_platform }}-counters.yml

    - name: Let traffic pass
      ansible.builtin.pause:
        seconds: "{{ mtrgen_counter_seconds | default(300) }}"

    - name: Read the counters again
      ansible.builtin.include_tasks: tasks/{{ mtrgen_platform }}-counters.yml

    - name: Save the readings
      ansible.builtin.copy:
        content: "{{ mtrgen_counters | join('\n') }}\n"
        dest: "{{ mtrgen_file }}"
        mode: "0644"
      delegate_to: localhost
      become: false
      vars:
        ansible_connection: local
        ansible_become: false
        ansible_python_interpreter: "{{ ansible_playbook_python }}"
