---
- name: Change the router (BIRD)
  become: true
  block:
    - name: Install mtrgen-bird
      ansible.builtin.copy:
        src: "{{ playbook_dir }}/files/bird-tool.py"
        dest: "{{ mtrgen_bird_path }}"
        mode: "0755"
      register: mtrgen_bird_installed
      when: mtrgen_bird_installed is not defined # Once a run.

    - name: Move OSPF into mtrgen.conf
      ansible.builtin.command:
        argv: "{{ [mtrgen_bird_path] + mtrgen_bird_options + ['adopt'] }}"
      register: mtrgen_bird_adopted
      changed_when: mtrgen_bird_adopted.stdout == 'adopted'
      when: mtrgen_bird_adopt | default(false) | bool

    # It checks with `bird -p` and `nft -c` first, and puts the old file back if anything fails after that.
    - name: Apply the change, to be undone unless confirmed
      ansible.builtin.command:
        argv: >-
          {{ [mtrgen_bird_path] + mtrgen_bird_options +
          ['apply', '--wait', mtrgen_bird_wait | default(120) | string] +
          ['--timeout', (60 * mtrgen_answer.confirmMinutes) | string, '--comment', mtrgen_comment, '-'] }}
        stdin: "{{ mtrgen_commands }}"
      changed_when: true
