usage:
  mandatory-flags:
    desc: Without a config of your own, the workflow aligns its example.
    flags:
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
