'use client';

export { default } from 'stowage/next';
